using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;

namespace Guardian.Grains.Following;

/// <summary>All that one block holds of one account.</summary>
internal sealed record Activity(ulong Block, DateTimeOffset Time, IReadOnlyList<Deed> Deeds)
{
    /// <summary>An earlier reading may hold a deposit that a reorg undid, which no account is told of.</summary>
    public DateTimeOffset? ReadingsDoubtedUntil { get; init; }

    /// <summary>
    /// False when all that it holds is the word of contracts that have no cap, which anyone can deploy.
    /// </summary>
    public bool Concerns(Policy policy) =>
        Deeds.Any(deed =>
            deed.Events.Count + deed.Fees.Count + deed.Escapes.Count > 0
            || deed.RevertedOnCap
            || deed.Tokens.Any(token => policy.CapOf(token.Token) is not null)
        );

    /// <summary>Sorts a block by the accounts that it touches.</summary>
    public static Dictionary<Address, Activity> Of(Block block, Func<Address, bool> isWatched)
    {
        var deeds = new Dictionary<Address, List<Deed>>();
        foreach (var transaction in block.Transactions)
        {
            if (!MayTouch(transaction, isWatched))
                continue;
            foreach (var (account, deed) in DeedsOf(transaction, block.Header.Sequencer, isWatched))
            {
                if (!deeds.TryGetValue(account, out var list))
                    deeds[account] = list = [];
                list.Add(deed);
            }
        }

        var time = DateTimeOffset.FromUnixTimeSeconds((long)block.Header.Timestamp);
        return deeds.ToDictionary(pair => pair.Key, pair => new Activity(block.Header.Number, time, pair.Value));
    }

    /// <summary>Few transactions do, and the others are passed over with nothing decoded or allocated.</summary>
    private static bool MayTouch(BlockTransaction entry, Func<Address, bool> isWatched)
    {
        var events = entry.Receipt.Events;
        for (var i = 0; i < events.Count; i++)
        {
            if (isWatched(TokenEvent.OwnerIn(events[i]) ?? events[i].From))
                return true;
        }

        return entry.Receipt.RevertReason is not null;
    }

    private static Dictionary<Address, Deed> DeedsOf(
        BlockTransaction entry,
        Address? sequencer,
        Func<Address, bool> isWatched
    )
    {
        var (receipt, deeds) = (entry.Receipt, new Dictionary<Address, Deed>());
        Deed Of(Address account) =>
            deeds.TryGetValue(account, out var deed) ? deed : deeds[account] = new(receipt.TransactionHash);

        foreach (var (index, emitted) in receipt.Events.Index())
        {
            if (TokenEvent.Read(emitted) is { } token)
            {
                if (!isWatched(token.From))
                    continue;

                // The fee's transfer comes last, also in a transaction that reverted.
                if (
                    index == receipt.Events.Count - 1
                    && token.To == sequencer
                    && token.Amount == receipt.ActualFee
                    && token.IsOutflow
                )
                {
                    Of(token.From).Fees.Add(token);
                    if (entry.Transaction.Offer is var (bounds, tip))
                        deeds[token.From] = Of(token.From) with { MaxFee = bounds.MaxFee(tip) };
                }
                else if (token.IsApproval || token.IsOutflow)
                {
                    Of(token.From).Tokens.Add(token);
                }
            }
            else if (isWatched(emitted.From))
            {
                if (AccountEvent.Read(emitted) is { } own)
                    Of(emitted.From).Events.Add(own);
                else if (ForeignEscapes.Read(emitted) is { } step)
                    Of(emitted.From).Escapes.Add(step);
            }
        }

        // Only the sender's own revert counts: anybody's contract can panic with the same words.
        if (
            entry.Transaction.Sender is { } sender
            && receipt.RevertReason?.Message == AccountContract.OverCap
            && isWatched(sender)
        )
        {
            deeds[sender] = Of(sender) with { RevertedOnCap = true };
        }

        return deeds;
    }
}

/// <summary>All that one transaction holds of one account.</summary>
internal sealed record Deed(Felt Transaction)
{
    /// <summary>The account's own events, in order.</summary>
    public List<AccountEvent> Events { get; init; } = [];

    /// <summary>Transfers out of the account and approvals by it, as any contract claims them.</summary>
    public List<TokenEvent> Tokens { get; init; } = [];

    public List<TokenEvent> Fees { get; init; } = [];

    /// <summary>What was offered for that fee, which is what the fee budget is charged.</summary>
    public Amount? MaxFee { get; init; }

    public List<ForeignEscape> Escapes { get; init; } = [];

    public bool RevertedOnCap { get; init; }

    public bool OnlyMovesTokens =>
        !RevertedOnCap && Escapes.Count == 0 && Events.TrueForAll(happened => happened is AccountEvent.Spent);
}
