using Guardian.Grains.Following;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Accounts;

/// <summary>An account at one block.</summary>
/// <param name="Allowances">Those that were asked for and could be read.</param>
/// <param name="Used">For each ballot that was asked for, whether it has been carried out.</param>
internal sealed record Reading(
    ulong Block,
    AccountState State,
    IReadOnlyList<Headroom> Headrooms,
    IReadOnlyList<Allowance> Allowances,
    IReadOnlyDictionary<Felt, bool> Used
)
{
    public static IReadOnlyDictionary<Felt, bool> NoBallots { get; } = new Dictionary<Felt, bool>();
}

/// <summary>What to read of an account.</summary>
/// <param name="Watched">
/// The policy of a watch-only account. Null for a guarded one, whose policy is on the chain.
/// </param>
internal sealed record Query(Address Account, Policy? Watched = null)
{
    /// <summary>A token can name any number of spenders in one block, and each costs a call.</summary>
    private const int MaxNewAllowances = 256;

    public IEnumerable<(Address Token, Address Spender)> Allowances { get; init; } = [];

    public IEnumerable<Felt> Ballots { get; init; } = [];

    public static Query For(AccountRecord record) =>
        new(record.Chain.Address, record.WatchOnly ? record.Chain.Policy : null)
        {
            Allowances = record.Ledger.Allowances.Select(open => (open.Token, open.Spender)),
            Ballots = record
                .Motions.Where(motion => motion.IsUnsettled() && motion.Signed.Ballot.Action.IsOnChain)
                .Select(motion => motion.Hash),
        };

    /// <summary>
    /// For every block, so it asks for few: a thief could give hundreds of tiny ones to slow the watch down.
    /// </summary>
    public static Query Brief(AccountRecord record) =>
        For(record) with
        {
            Allowances = record
                .Ledger.Allowances.OrderByDescending(open => open.Given)
                .Take(8)
                .Select(open => (open.Token, open.Spender)),
        };

    /// <summary>Also asks for the allowances that these blocks gave of tokens with a cap.</summary>
    public Query With(Policy policy, params IEnumerable<Activity> activities) =>
        this with
        {
            Allowances = Allowances.Concat(
                activities
                    .SelectMany(activity => activity.Transactions)
                    .SelectMany(transaction => transaction.Tokens)
                    .Where(token => token.IsApproval && policy.CapOf(token.Token) is not null)
                    .OrderByDescending(token => token.Amount)
                    .Select(token => (token.Token, token.To))
                    .Take(MaxNewAllowances)
            ),
        };
}

/// <summary>
/// Reads an account from the chain. A token that fails to answer is left out, and hides nothing else.
/// </summary>
internal static class ChainReader
{
    private const int CallsAtOnce = 16;

    /// <param name="number">By default the latest block.</param>
    public static async Task<Reading> ReadAsync(RpcClient rpc, Query query, ulong? number = null)
    {
        var (account, at) = (query.Account, number ?? await OrUnavailable(rpc.GetBlockNumberAsync()));
        var (contract, block) = (new AccountContract(rpc, account), BlockId.Number(at));
        var state = query.Watched is { } policy
            ? await OrUnavailable(WatchedReader.ReadStateAsync(rpc, account, policy, block))
            : await ReadStateAsync(rpc, account, block, CancellationToken.None);

        var headrooms = EachAsync(state.Policy.Caps, cap =>
            query.Watched is null
                ? contract.GetHeadroomAsync(cap.Token, block)
                : WatchedReader.ReadBalanceAsync(rpc, account, cap.Token, block)
        );
        var open = EachAsync(
            query.Allowances.Distinct().Where(pair => state.Policy.CapOf(pair.Token) is not null),
            async pair => new Allowance(
                pair.Token,
                pair.Spender,
                await new Erc20(rpc, pair.Token).GetAllowanceAsync(account, pair.Spender, block)
            )
        );
        var used = EachAsync(query.Ballots, async hash =>
            KeyValuePair.Create(hash, await contract.IsUsedAsync(hash, block))
        );
        await Task.WhenAll(headrooms, open, used);
        return new(at, state, await headrooms, await open, (await used).ToDictionary());
    }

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

    /// <summary>Gives a failure of the node the form in which it reaches a client.</summary>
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

    private static async Task<List<TResult>> EachAsync<T, TResult>(IEnumerable<T> items, Func<T, Task<TResult>> read)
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
