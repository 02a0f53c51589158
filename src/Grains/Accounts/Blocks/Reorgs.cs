using Guardian.Grains.Following;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Undoes what a reorg removed from the chain, but never an answer of the user's. A removed transaction was still
/// signed, so a denied key stays denied, and one in question can still be denied.
/// </summary>
internal static class Reorgs
{
    /// <summary>A pre-confirmed transaction is in a block long before this, or never.</summary>
    private static readonly TimeSpan PreConfirmedLifetime = TimeSpan.FromMinutes(10);

    public static Undo ToUndo(this AccountRecord record) =>
        new(record.Followed)
        {
            Ledger = record.Ledger with { PreConfirmed = [] },
            Incident = record.Incident is { } incident
                ? incident with
                {
                    Causes = [.. incident.Causes.Where(cause => !cause.Pending)],
                }
                : null,
            Escapes = record.Guardianship.Escapes,
            ConfirmedThrough = record.ConfirmedThrough,
        };

    /// <param name="undo">Null when no block after the fork touched the account.</param>
    public static AccountRecord Rewind(this AccountRecord record, Undo? undo, ulong fork)
    {
        // Whether a motion that landed after the fork is still on the chain is for the next reading to say.
        var motions = record.Guardianship.Motions.ConvertAll(motion =>
            motion.Block > fork ? motion with { Block = null, Transaction = null } : motion
        );
        record = record.DropPreConfirmed(_ => true).WithMotions(motions) with
        {
            UserConfirmedThrough = Math.Min(record.UserConfirmedThrough, fork),
            ConfirmedThrough = Math.Min(undo?.ConfirmedThrough ?? record.ConfirmedThrough, fork),
        };
        return undo is null
            ? record
            : record.Restore(undo.Incident, fork).WithEscapes(undo.Escapes) with
            {
                Followed = undo.Followed!,
                Ledger = undo.Ledger,
            };
    }

    /// <summary>For an account enrolled after the fork: the chain's part of it is read anew.</summary>
    public static AccountRecord Restart(this AccountRecord record, AccountRecord fresh, ulong fork) =>
        (
            record.Rewind(fresh.ToUndo(), fork) with
            {
                Chain = fresh.Chain,
                ChainBlock = fresh.ChainBlock,
                EstimatedSince = null,
                Headrooms = fresh.Headrooms,
            }
        ).Reconfirm();

    /// <summary>Applies again what the user has confirmed since the state that was restored.</summary>
    public static AccountRecord Reconfirm(this AccountRecord record) =>
        record.Causes.Count == 0
            ? record.ForgetOutflow(record.UserConfirmedThrough)
            : record.Guardianship.Endorsed.Aggregate(
                record.ConfirmThrough(record.UserConfirmedThrough),
                (confirming, id) => confirming.ConfirmProposal(id)
            );

    /// <summary>
    /// Raises the causes that the pre-confirmed block shows, replacing those of its earlier version. Nothing is counted
    /// until it closes.
    /// </summary>
    /// <param name="activity">Null when it holds nothing of the account's.</param>
    public static AccountRecord ApplyPreConfirmed(this AccountRecord record, Activity? activity, RuleContext context)
    {
        if (activity is null || activity.Block <= record.Followed.Block)
            return record.DropPreConfirmed(_ => true);

        var reading = new Reading(record.ChainBlock, record.Chain, record.Headrooms, [], Reading.NoBallots);
        var closed = record.ApplyBlock(activity, reading, context);
        var preConfirmed = closed
            .Causes.Where(cause => cause.Block == activity.Block && cause.Proposal is null && !cause.Pending)
            .ToList();
        record = record.DropPreConfirmed(cause => !preConfirmed.Any(cause.IsLike));
        foreach (
            var cause in preConfirmed.Where(cause => !record.Causes.Any(known => !known.Pending && known.IsLike(cause)))
        )
        {
            record = record.Raise(cause with { Pending = true }, context);
        }

        var transactions = activity.Transactions.Select(transaction => transaction.Hash).ToHashSet();
        return record with
        {
            Ledger = record.Ledger with
            {
                PreConfirmed = closed.Ledger.Latest.RemoveAll(outflow => !transactions.Contains(outflow.Transaction)),
            },
        };
    }

    /// <summary>Drops old pre-confirmed activity. A follower that has restarted would never withdraw it.</summary>
    public static AccountRecord ExpirePreConfirmed(this AccountRecord record)
    {
        var stale = record.Chain.Now - PreConfirmedLifetime;
        return
            record.Ledger.PreConfirmed.Any(outflow => outflow.At < stale)
            || record.Causes.Any(cause => cause is { Pending: true, Denied: false } && cause.At < stale)
            ? record.DropPreConfirmed(_ => true)
            : record;
    }

    private static AccountRecord DropPreConfirmed(this AccountRecord record, Func<Cause, bool> isGone) =>
        (record with { Ledger = record.Ledger with { PreConfirmed = [] } }).Drop(
            cause => cause is { Pending: true, Denied: false } && isGone(cause),
            IncidentStage.Undone
        );

    private static AccountRecord Restore(this AccountRecord record, Incident? earlier, ulong fork)
    {
        if (record.Incident is not { } latest)
            return record with { Incident = earlier };

        var standing = earlier is { Stage: IncidentStage.Open or IncidentStage.Denied } ? earlier.Causes : [];
        if (
            standing.Count == 0
            && earlier?.Number == latest.Number
            && earlier.Stage is IncidentStage.Confirmed or IncidentStage.Resolved
        )
        {
            return record;
        }

        // A resolution after the fork is undone with its block, so the user's "not me" holds again.
        var denied = latest.Stage == IncidentStage.Confirmed ? [] : latest.Causes.Where(cause => cause.Denied).ToList();
        List<Cause> causes =
        [
            .. standing.Select(cause => cause with { Denied = cause.Denied || denied.Any(cause.IsBySameKey) }),
            .. denied
                .Where(cause => !standing.Any(cause.IsLike))
                .Select(cause => cause with { Block = Math.Min(cause.Block, fork) }),
        ];
        return causes.Count > 0
            ? (
                record with
                {
                    Incident = latest with { FreezeAt = standing.Count > 0 ? earlier!.FreezeAt : latest.FreezeAt },
                }
            ).WithCauses(causes, IncidentStage.Undone)
            : record with
            {
                Incident = latest with { Stage = IncidentStage.Undone, FreezeAt = null },
                Mail = record.Mail with { UnaskedSince = null },
            };
    }
}
