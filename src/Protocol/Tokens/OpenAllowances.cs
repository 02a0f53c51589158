using Guardian.Protocol.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Protocol.Tokens;

internal sealed record OpenAllowance(Address Token, Address Spender, Amount Amount);

/// <summary>
/// The allowances that an account gave and that are still open. No view lists them all, and older tokens do not index
/// approvals by owner, so they are found in the receipts of transactions in which it emitted an event.
/// </summary>
/// <param name="Gap">Why older ones may be missing. Null when the whole history was read.</param>
internal sealed record OpenAllowances(IReadOnlyList<OpenAllowance> Found, string? Gap)
{
    private const ulong BlocksPerQuery = 100_000;

    private static readonly TimeSpan SearchTimeout = TimeSpan.FromSeconds(15);

    /// <summary>
    /// Searches newest first, for a limited time. A Starknet node that cannot search must not hold up a recovery.
    /// </summary>
    /// <param name="ofAnyToken">Also of tokens with no cap. Otherwise only their lasting allowances are found.</param>
    public static async Task<OpenAllowances> FindAsync(
        RpcClient rpc,
        AccountState account,
        CancellationToken cancellation,
        bool ofAnyToken = false
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(SearchTimeout);
        List<OpenAllowance> found = [];
        HashSet<(Address, Address)> seen = [];
        var unread = await rpc.GetBlockNumberAsync(cancellation).ConfigureAwait(false) + 1;
        try
        {
            await AddAsync((account.LastingAllowances ?? []).Select(lasting => (lasting.Token, lasting.Spender)))
                .ConfigureAwait(false);
            while (unread > 0)
            {
                var from = unread - Math.Min(unread, BlocksPerQuery);
                var filter = new EventFilter(BlockId.Number(from), BlockId.Number(unread - 1))
                {
                    Address = account.Address,
                };
                var events = await rpc.GetAllEventsAsync(filter, deadline.Token)
                    .ToListAsync(deadline.Token)
                    .ConfigureAwait(false);
                foreach (var transaction in events.Select(emitted => emitted.TransactionHash).Distinct().Reverse())
                {
                    var receipt = await rpc.GetTransactionReceiptAsync(transaction, deadline.Token)
                        .ConfigureAwait(false);
                    await AddAsync(
                            Approvals(account, receipt?.Events ?? [])
                                .Where(pair => ofAnyToken || account.Policy.CapOf(pair.Token) is not null)
                        )
                        .ConfigureAwait(false);
                }

                unread = from;
            }

            return new(found, null);
        }
        catch (Exception error)
            when (error is RpcException or FormatException or OperationCanceledException
                && !cancellation.IsCancellationRequested
            )
        {
            var cause = error is OperationCanceledException ? "The search ran out of time." : error.Message;
            return new(found, $"Allowances from before block {unread} may be open too. {cause}");
        }

        async Task AddAsync(IEnumerable<(Address Token, Address Spender)> pairs)
        {
            foreach (var (token, spender) in pairs.Where(seen.Add))
            {
                try
                {
                    found.AddRange(
                        (
                            await ReadAsync(new(rpc, token), account.Address, spender, deadline.Token)
                                .ConfigureAwait(false)
                        ).Found
                    );
                }
                catch (RpcErrorException error)
                    when (error.Code is RpcErrorCode.EntryPointNotFound or RpcErrorCode.ContractError
                        && account.Policy.CapOf(token) is null
                    )
                {
                    // An NFT emits the same event, and has no allowance to read.
                }
            }
        }
    }

    /// <summary>
    /// Those that must end before a policy first lists its calls. The contract does not know them, so a listed call could pull through them uncounted.
    /// </summary>
    public static async Task<OpenAllowances> FindUnregisteredAsync(
        RpcClient rpc,
        AccountState account,
        CancellationToken cancellation
    )
    {
        var (found, gap) = await FindAsync(rpc, account, cancellation, ofAnyToken: true).ConfigureAwait(false);
        return new(
            [.. found.Where(open => !account.IsLasting(open.Token, open.Spender))],
            gap is null ? null : $"{gap} A listed call could pull through them, and no cap would count it."
        );
    }

    /// <summary>The one allowance that the user named, if it is open.</summary>
    public static async Task<OpenAllowances> ReadAsync(
        Erc20 token,
        Address owner,
        Address spender,
        CancellationToken cancellation
    )
    {
        var amount = await token.GetAllowanceAsync(owner, spender, cancellation: cancellation).ConfigureAwait(false);
        return new(amount.IsZero ? [] : [new(token.Address, spender, amount)], Gap: null);
    }

    public IEnumerable<string> Warnings(AccountState account) =>
        [
            .. Found.Select(open =>
                $"{open.Spender} may still take {Token.Describe(account.ChainId, open.Token, open.Amount)}. "
                + "If that is a thief's, run 'guardian account revoke' while the account is frozen: "
                + "lifting the freeze leaves the spender those funds."
            ),
            .. Gap is null ? Array.Empty<string>() : [Gap],
        ];

    private static IEnumerable<(Address Token, Address Spender)> Approvals(
        AccountState account,
        IEnumerable<Event> events
    ) =>
        from approval in events.Select(TokenEvent.Read).OfType<TokenEvent>()
        where approval.IsApproval && approval.From == account.Address
        select (approval.Token, approval.To);
}
