using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Accounts;

/// <summary>Reads accounts from the chain. A token that fails is left out, so that it cannot hide the others.</summary>
internal static class ChainReader
{
    private const int CallsAtOnce = 16;

    /// <param name="number">By default the latest block.</param>
    public static async Task<Reading> ReadAsync(RpcClient rpc, Query query, ulong? number = null) =>
        await query.Kind.ReadAsync(rpc, query, number ?? await OrUnavailable(rpc.GetBlockNumberAsync()));

    /// <summary>Completes a reading with each capped token's headroom, the allowances that the query names, and the lasting ones.</summary>
    public static async Task<Reading> ReadTokensAsync(
        RpcClient rpc,
        Query query,
        ulong block,
        AccountState state,
        Func<Address, Task<Headroom>> readHeadroom
    )
    {
        var headrooms = EachAsync(state.Policy.Caps, cap => readHeadroom(cap.Token));
        var open = EachAsync(
            query
                .Allowances.Union((state.LastingAllowances ?? []).Select(lasting => (lasting.Token, lasting.Spender)))
                .Where(pair => state.TracksAllowance(pair.Token, pair.Spender)),
            async pair => new Allowance(
                pair.Token,
                pair.Spender,
                await new Erc20(rpc, pair.Token).GetAllowanceAsync(query.Account, pair.Spender, BlockId.Number(block))
            )
        );
        await Task.WhenAll(headrooms, open);
        return new(block, state, await headrooms, await open, Reading.NoBallots);
    }

    /// <summary>
    /// The state of an account for which nothing is enforced: the block's time, and the enrolled policy. The released
    /// status and storage formats require keys and guardians, so those are empty, and no ballot can count for it.
    /// </summary>
    public static async Task<AccountState> ReadUnenforcedStateAsync(RpcClient rpc, Query query, BlockId block) =>
        new(
            await OrUnavailable(rpc.GetChainIdAsync()),
            query.Account,
            DateTimeOffset.FromUnixTimeSeconds((long)(await OrUnavailable(rpc.GetBlockHeaderAsync(block))).Timestamp),
            Epoch: 0,
            Owner: default,
            Recovery: default,
            Signer: default,
            new(1, []),
            query.EnrolledPolicy!,
            FrozenUntil: null,
            FeesSpent: 0u,
            []
        );

    public static async Task<AccountState> ReadStateAsync(
        RpcClient rpc,
        Address account,
        BlockId block,
        CancellationToken cancellation
    )
    {
        try
        {
            return await OrUnavailable(new AccountContract(rpc, account).GetStateAsync(block, cancellation));
        }
        catch (Exception error) when (IsContractError(error))
        {
            throw new GuardianException(
                GuardianError.NotAGuardianAccount,
                $"No Guardian account is deployed at {account}."
            );
        }
    }

    public static Task<bool> IsUsedAsync(
        RpcClient rpc,
        Address account,
        Felt ballotHash,
        CancellationToken cancellation
    ) => OrUnavailable(new AccountContract(rpc, account).IsUsedAsync(ballotHash, cancellation: cancellation));

    /// <summary>Turns a failure of the Starknet node into the error that a client gets.</summary>
    public static async Task<T> OrUnavailable<T>(Task<T> read)
    {
        try
        {
            return await read;
        }
        catch (RpcException error) when (!IsContractError(error))
        {
            throw new GuardianException(GuardianError.ChainUnavailable, error.Message);
        }
    }

    /// <summary>Reads each item, and leaves out those whose contract fails.</summary>
    public static async Task<List<TResult>> EachAsync<T, TResult>(IEnumerable<T> items, Func<T, Task<TResult>> read)
    {
        List<TResult> results = [];
        foreach (var batch in items.Chunk(CallsAtOnce).ToList())
            results.AddRange((await Task.WhenAll(batch.Select(TryAsync))).SelectMany(result => result));
        return results;

        async Task<TResult[]> TryAsync(T item)
        {
            try
            {
                return [await OrUnavailable(read(item))];
            }
            catch (Exception error) when (IsContractError(error))
            {
                return [];
            }
        }
    }

    private static bool IsContractError(Exception error) =>
        error
            is FormatException
                or RpcErrorException
                {
                    Code: RpcErrorCode.ContractNotFound or RpcErrorCode.EntryPointNotFound or RpcErrorCode.ContractError
                };
}
