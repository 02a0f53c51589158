using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Accounts;

/// <summary>An account at one block.</summary>
/// <param name="Allowances">Those that were asked for and could be read.</param>
/// <param name="Used">Of the ballots that were asked for, those that have been carried out.</param>
internal sealed record Reading(
    ulong Block, AccountState State, IReadOnlyList<Headroom> Headrooms, IReadOnlyList<Allowance> Allowances, IReadOnlyList<Felt> Used);

/// <summary>Reads an account from the chain. A token that fails to answer is left out, and hides nothing else.</summary>
internal static class ChainReader
{
    public static async Task<Reading> ReadAsync(
        RpcClient node, Address account, IEnumerable<(Address Token, Address Spender)> allowances, IEnumerable<Felt> ballots)
    {
        var (contract, number) = (new AccountContract(node, account), await Available(node.GetBlockNumberAsync()));
        var block = BlockId.Number(number);
        var state = await ReadStateAsync(node, account, block, CancellationToken.None);

        var headrooms = EachAsync(state.Policy.Caps, cap => contract.GetHeadroomAsync(cap.Token, block));
        var open = EachAsync(
            allowances.Distinct().Where(pair => state.Policy.CapOf(pair.Token) is not null),
            async pair => new Allowance(pair.Token, pair.Spender, await new Erc20(node, pair.Token).GetAllowanceAsync(account, pair.Spender, block)));
        var used = EachAsync(ballots, async hash => (Hash: hash, Used: await contract.IsUsedAsync(hash, block)));
        await Task.WhenAll(headrooms, open, used);
        return new(number, state, await headrooms, await open, [.. (await used).Where(ballot => ballot.Used).Select(ballot => ballot.Hash)]);
    }

    public static async Task<AccountState> ReadStateAsync(RpcClient node, Address account, BlockId block, CancellationToken cancellation)
    {
        try
        {
            return await Available(new AccountContract(node, account).GetStateAsync(block, cancellation));
        }
        catch (Exception error) when (IsTheContracts(error))
        {
            throw new GuardianException(GuardianError.NotAGuardianAccount, $"No Guardian account is deployed at {account}.");
        }
    }

    public static Task<bool> IsUsedAsync(RpcClient node, Address account, Felt ballotHash, CancellationToken cancellation) =>
        Available(new AccountContract(node, account).IsUsedAsync(ballotHash, cancellation: cancellation));

    private static async Task<List<TResult>> EachAsync<T, TResult>(IEnumerable<T> items, Func<T, Task<TResult>> read)
    {
        List<TResult> results = [];
        foreach (var item in items.ToList())
        {
            try
            {
                results.Add(await Available(read(item)));
            }
            catch (Exception error) when (IsTheContracts(error))
            {
            }
        }

        return results;
    }

    private static async Task<T> Available<T>(Task<T> read)
    {
        try
        {
            return await read;
        }
        catch (RpcException error) when (!IsTheContracts(error))
        {
            throw new GuardianException(GuardianError.ChainUnavailable, error.Message);
        }
    }

    private static bool IsTheContracts(Exception error) => error is FormatException
        or RpcErrorException { Code: RpcErrorCode.ContractNotFound or RpcErrorCode.EntryPointNotFound or RpcErrorCode.ContractError };
}
