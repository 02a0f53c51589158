using Guardian.Grains.Following;
using Guardian.Grains.Kinds;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>Applies the chain to a record: readings, which give the state, and blocks, which say who did what.</summary>
internal static class ChainUpdates
{
    /// <summary>A new record. What the contract's window holds already counts as if it had just left.</summary>
    public static AccountRecord Start(IAccountKind kind, Reading reading, RuleContext context)
    {
        var chain = reading.State;
        var at = new ChainPosition(reading.Block, chain.Now, Felt.Zero);
        var record = new AccountRecord(chain, reading.Block, new(reading.Block, chain.Epoch, chain.Signer))
        {
            Kind = kind,
        };
        record = record.ApplyReading(reading);
        foreach (var headroom in reading.Headrooms.Where(headroom => !headroom.Spent.IsZero))
        {
            record = record with { Ledger = record.Ledger.Add(headroom.Token, headroom.Spent, at) };
            record = record.CheckOutflow(headroom.Token, at, context);
        }

        return record;
    }

    public static AccountRecord ApplyReading(this AccountRecord record, Reading reading) =>
        record.WithMotions(
            record.Guardianship.Motions.ConvertAll(motion =>
                reading.Used.TryGetValue(motion.Hash, out var used) ? motion.Seen(used) : motion
            )
        ) with
        {
            // A backend may have replaced the policy while the reading was under way.
            Chain = record.Kind.IsEnforced ? reading.State : reading.State with { Policy = record.Chain.Policy },
            ChainBlock = reading.Block,
            EstimatedSince = null,
            Headrooms = [.. reading.Headrooms],
            Ledger = record.Ledger.ApplyReading(reading),
        };

    /// <param name="then">
    /// The account at the end of the block, with the allowances that the block gave; a later reading when the Starknet
    /// node no longer has that state.
    /// </param>
    public static AccountRecord ApplyBlock(
        this AccountRecord record,
        Activity activity,
        Reading then,
        RuleContext context
    )
    {
        if (activity.Block <= record.Followed.Block)
            return record;

        var latest = record;
        record = record with
        {
            Chain = then.State,
            Headrooms = [.. then.Headrooms],
            Ledger = record.Ledger.ApplyReading(then) with { PreConfirmed = [] },
        };
        foreach (var transaction in activity.Transactions)
            record = record.Kind.Apply(
                record,
                transaction,
                new(activity.Block, activity.Time, transaction.Hash),
                then,
                context
            );

        return record with
        {
            Chain = latest.Chain,
            Headrooms = latest.Headrooms,
            Followed = record.Followed with { Block = activity.Block },
        };
    }

    public static bool IsAffectedBy(this AccountRecord record, Activity activity) =>
        activity.Transactions.Any(transaction => record.Kind.IsAffectedBy(record, transaction));
}

/// <summary>Where in the chain something happened.</summary>
internal readonly record struct ChainPosition(ulong Block, DateTimeOffset Time, Felt Transaction)
{
    public Cause Cause(CauseKind kind, Party party, PublicKey key) => new(kind, party, key, Block, Time, Transaction);
}
