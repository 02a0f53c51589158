using System.Text.Json.Serialization;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;

namespace Guardian.Grains.Following;

/// <summary>All that one block holds of one account.</summary>
internal sealed record Activity(
    ulong Block,
    DateTimeOffset Time,
    [property: JsonPropertyName("deeds")] IReadOnlyList<AccountTransaction> Transactions
)
{
    /// <summary>
    /// Readings from before this time may include a deposit that a reorg undid. Accounts are not told of deposits, so
    /// they must read again.
    /// </summary>
    public DateTimeOffset? ReadingsDoubtedUntil { get; init; }

    /// <summary>Sorts a block by the accounts that it touches.</summary>
    public static Dictionary<Address, Activity> Of(Block block, Func<Address, bool> isEnrolled)
    {
        var transactions = new Dictionary<Address, List<AccountTransaction>>();
        foreach (var entry in block.Transactions)
        {
            if (!MayTouch(entry, isEnrolled))
                continue;
            foreach (var (account, transaction) in TransactionsOf(entry, block.Header.Sequencer, isEnrolled))
            {
                if (!transactions.TryGetValue(account, out var list))
                    transactions[account] = list = [];
                list.Add(transaction);
            }
        }

        var time = DateTimeOffset.FromUnixTimeSeconds((long)block.Header.Timestamp);
        return transactions.ToDictionary(pair => pair.Key, pair => new Activity(block.Header.Number, time, pair.Value));
    }

    /// <summary>
    /// A cheap filter: most transactions touch no enrolled account, and are skipped with nothing decoded or allocated.
    /// </summary>
    private static bool MayTouch(BlockTransaction entry, Func<Address, bool> isEnrolled)
    {
        var events = entry.Receipt.Events;
        for (var i = 0; i < events.Count; i++)
        {
            if (isEnrolled(TokenEvent.OwnerIn(events[i]) ?? events[i].From))
                return true;
        }

        return entry.Receipt.RevertReason is not null;
    }

    private static Dictionary<Address, AccountTransaction> TransactionsOf(
        BlockTransaction entry,
        Address? sequencer,
        Func<Address, bool> isEnrolled
    )
    {
        var (receipt, transactions) = (entry.Receipt, new Dictionary<Address, AccountTransaction>());
        AccountTransaction Of(Address account) =>
            transactions.TryGetValue(account, out var transaction)
                ? transaction
                : transactions[account] = new(receipt.TransactionHash);

        foreach (var (index, emitted) in receipt.Events.Index())
        {
            if (TokenEvent.Read(emitted) is { } token)
            {
                if (!isEnrolled(token.From))
                    continue;

                if (token.IsFee(receipt, index, sequencer))
                {
                    Of(token.From).Fees.Add(token);
                    if (entry.Transaction.Offer is var (bounds, tip))
                        transactions[token.From] = Of(token.From) with { MaxFee = bounds.MaxFee(tip) };
                }
                else if (token.IsApproval || token.IsOutflow)
                {
                    Of(token.From).Tokens.Add(token);
                }
            }
            else if (isEnrolled(emitted.From))
            {
                if (AccountEvent.Read(emitted) is { } own)
                    Of(emitted.From).Events.Add(own);
                else if (ForeignEscapes.Read(emitted) is { } step)
                    Of(emitted.From).Escapes.Add(step);
                else
                    Of(emitted.From).OtherEvents.Add(emitted);
            }
        }

        // Only the sender's own revert counts: anybody's contract can panic with the same words.
        if (entry.Transaction.Sender is { } sender && receipt.RevertReason?.Message is { } reason && isEnrolled(sender))
        {
            var refused = RefusedCall.Parse(reason);
            if (refused is not null || reason == AccountContract.OverCap)
                transactions[sender] = Of(sender) with { RevertedOnCap = true, RefusedContract = refused?.Contract };
        }

        return transactions;
    }
}

/// <summary>All that one transaction holds of one account.</summary>
internal sealed record AccountTransaction([property: JsonPropertyName("transaction")] Felt Hash)
{
    /// <summary>The account's own events, in order.</summary>
    public List<AccountEvent> Events { get; init; } = [];

    /// <summary>Transfers out of the account and approvals by it, as any contract claims them.</summary>
    public List<TokenEvent> Tokens { get; init; } = [];

    public List<TokenEvent> Fees { get; init; } = [];

    /// <summary>What was offered for that fee, which is what the fee budget is charged.</summary>
    public Amount? MaxFee { get; init; }

    public List<ForeignEscape> Escapes { get; init; } = [];

    /// <summary>Whether the policy reverted it, for a cap or for a call.</summary>
    public bool RevertedOnCap { get; init; }

    /// <summary>The contract of the call that the policy did not allow.</summary>
    public Address? RefusedContract { get; init; }

    /// <summary>The account's events that neither list above decodes. A further kind of account reads its own here.</summary>
    public List<Event> OtherEvents { get; init; } = [];

    public bool OnlyMovesTokens =>
        !RevertedOnCap && Escapes.Count == 0 && Events.TrueForAll(happened => happened is AccountEvent.Spent);

    /// <summary>False when it holds only events of tokens that have no cap, which anyone can deploy and emit.</summary>
    public bool Affects(Policy policy) =>
        Events.Count + Fees.Count + Escapes.Count > 0
        || RevertedOnCap
        || Tokens.Any(token => policy.CapOf(token.Token) is not null);
}
