using Guardian.Grains.Following;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Applies a block of plain payments with no RPC call, since a Starknet node could not serve a reading for every
/// transaction of a full block. It assumes the worst: no deposit since the last reading, and no headroom returned. If
/// that raises no incident, neither would a real reading.
/// </summary>
internal static class HeadroomEstimate
{
    /// <summary>A balance that falls with no event, as a rebasing token's does, is noticed within this time.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromDays(7);

    /// <summary>Null when the chain must be read.</summary>
    public static AccountRecord? TryApplyWithoutRpc(AccountRecord record, Activity activity, RuleContext context)
    {
        var (chain, readAt) = (record.Chain, record.EstimatedSince ?? record.Chain.Now);
        if (
            activity.Block <= record.ChainBlock
            || record.ChainBlock < record.Followed.Block
            || readAt < activity.ReadingsDoubtedUntil
            || activity.Time > readAt + Longest
            || chain.Policy.Total is not null
            || !record.IsQuiet()
            || !activity.Transactions.All(record.IsPlain)
        )
        {
            return null;
        }

        List<Headroom> after = [],
            worst = [];
        foreach (var cap in chain.Policy.Caps)
        {
            if (record.Headrooms.Find(read => read.Token == cap.Token) is not { Grant.IsZero: true } before)
                return null;
            var (counted, sent, fees) = Totals(activity, cap.Token);

            // The contract notes the balance only at a spend that it counts, so a spender's pull can lower the cap.
            if (record.Kind.IsEnforced && sent > counted)
                return null;
            var opening = before.Balance.SaturatingSubtract(fees);
            var headroom = before with { Balance = opening.SaturatingSubtract(Amount.Max(counted, sent)) };
            if (record.Kind.IsEnforced && !counted.IsZero)
            {
                headroom = headroom with
                {
                    Spent = before.Spent.SaturatingAdd(counted),
                    ReturnsAt = before.ReturnsAt ?? activity.Time + chain.Policy.Window,
                };
            }

            after.Add(headroom);
            worst.Add(headroom with { Cap = cap.For(opening) });
        }

        // The contract rounds each offer up to its unit.
        var offered = activity
            .Transactions.Where(transaction => record.Kind.IsEnforced && transaction.MaxFee is not null)
            .Aggregate(chain.FeesSpent, (sum, transaction) =>
                sum.SaturatingAdd(transaction.MaxFee!.Value + Policy.FeeUnit)
            );
        chain = chain with { Now = activity.Time, FeesSpent = offered };
        var observed = record.ApplyBlock(activity, new(activity.Block, chain, worst, [], Reading.NoBallots), context);
        if (observed.Causes.Count > 0)
            return null;
        return observed with
        {
            Chain = chain,
            ChainBlock = activity.Block,
            Headrooms = [.. after],
            EstimatedSince = readAt,
        };
    }

    /// <summary>True with no incident, freeze, proposal or motion open, so the cached state cannot be stale.</summary>
    private static bool IsQuiet(this AccountRecord record) =>
        record is { Causes.Count: 0, Ledger.PreConfirmed.IsEmpty: true, Chain: { IsFrozen: false, Proposals.Count: 0 } }
        && !record.Guardianship.Motions.Any(motion => motion.IsUnsettled());

    private static bool IsPlain(this AccountRecord record, AccountTransaction transaction) =>
        transaction.OnlyMovesTokens
        && (!record.Kind.IsEnforced || transaction.Fees.Count == 0 || transaction.MaxFee is not null)
        // What a spender pulls lowers an allowance, which only the token can say.
        && transaction.Tokens.TrueForAll(token =>
            record.Chain.Policy.CapOf(token.Token) is null
            || (!token.IsApproval && !record.Ledger.Open().Any(open => open.Token == token.Token))
        );

    private static (Amount Counted, Amount Sent, Amount Fees) Totals(Activity activity, Address token)
    {
        Amount counted = default,
            sent = default,
            fees = default;
        foreach (var transaction in activity.Transactions)
        {
            foreach (var spent in transaction.Events.Cast<AccountEvent.Spent>().Where(spent => spent.Token == token))
                counted = counted.SaturatingAdd(spent.Amount);
            foreach (var transfer in transaction.Tokens.Where(transfer => transfer.Token == token))
                sent = sent.SaturatingAdd(transfer.Amount);
            foreach (var fee in transaction.Fees.Where(fee => fee.Token == token))
                fees = fees.SaturatingAdd(fee.Amount);
        }

        return (counted, sent, fees);
    }
}
