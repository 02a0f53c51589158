using Guardian.Grains.Following;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Takes back what the chain has taken back, and nothing that the user has said. A transaction that vanishes was signed
/// all the same, so a key that the user has disowned stays so, and one that was in question can still be disowned.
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
            Escapes = record.Escapes,
            ConfirmedThrough = record.ConfirmedThrough,
        };

    /// <param name="undo">Null when no block after the fork touched the account.</param>
    public static AccountRecord Rewind(this AccountRecord record, Undo? undo, ulong fork)
    {
        // Whether a motion that landed after the fork is still on the chain is for the next reading to say.
        record = record.Withdraw(_ => true) with
        {
            UserConfirmedThrough = Math.Min(record.UserConfirmedThrough, fork),
            ConfirmedThrough = Math.Min(undo?.ConfirmedThrough ?? record.ConfirmedThrough, fork),
            Motions = record.Motions.ConvertAll(motion =>
                motion.Block > fork ? motion with { Block = null, Transaction = null } : motion
            ),
        };
        return undo is null
            ? record
            : record.Restore(undo.Incident, fork) with
            {
                Followed = undo.Followed!,
                Ledger = undo.Ledger,
                Escapes = undo.Escapes,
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
            : record.Endorsed.Aggregate(record.ConfirmThrough(record.UserConfirmedThrough), (confirming, id) =>
                confirming.ConfirmProposal(id)
            );

    /// <summary>
    /// Raises what the pre-confirmed block would, in place of what it did before. Nothing is counted until it closes.
    /// </summary>
    /// <param name="activity">Null when it holds nothing of the account's.</param>
    public static AccountRecord ApplyPreConfirmed(this AccountRecord record, Activity? activity, RuleContext context)
    {
        if (activity is null || activity.Block <= record.Followed.Block)
            return record.Withdraw(_ => true);

        var reading = new Reading(record.ChainBlock, record.Chain, record.Headrooms, [], Reading.NoBallots);
        var closed = record.ApplyBlock(activity, reading, context);
        var preConfirmed = closed
            .Causes.Where(cause => cause.Block == activity.Block && cause.Proposal is null && !cause.Pending)
            .ToList();
        record = record.Withdraw(cause => !preConfirmed.Any(cause.IsLike));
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

    /// <summary>A follower that restarts does not know what it had foreseen.</summary>
    public static AccountRecord ExpirePreConfirmed(this AccountRecord record)
    {
        var stale = record.Chain.Now - PreConfirmedLifetime;
        return
            record.Ledger.PreConfirmed.Any(outflow => outflow.At < stale)
            || record.Causes.Any(cause => cause is { Pending: true, Denied: false } && cause.At < stale)
            ? record.Withdraw(_ => true)
            : record;
    }

    private static AccountRecord Withdraw(this AccountRecord record, Func<Cause, bool> isGone) =>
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
        var disowned =
            latest.Stage == IncidentStage.Confirmed ? [] : latest.Causes.Where(cause => cause.Denied).ToList();
        List<Cause> causes =
        [
            .. standing.Select(cause => cause with { Denied = cause.Denied || disowned.Any(cause.IsBySameKey) }),
            .. disowned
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
