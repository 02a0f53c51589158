using System.Collections.Immutable;
using Guardian.Grains.Guardians;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;

namespace Guardian.Grains.Accounts;

/// <summary>
/// A guardian that has voted for a lock gets it on chain itself if the node that asked does not, as when that node has
/// died or its fee payer is empty. This gives nobody new power: whoever holds the votes could have sent them.
/// </summary>
internal static class Backups
{
    /// <summary>A ballot that expires sooner could only keep a usable one from being backed up.</summary>
    private static readonly TimeSpan ShortestLifetime = TimeSpan.FromMinutes(1);

    /// <param name="voted">A ballot for a lock, with this guardian's vote.</param>
    /// <param name="rank">This guardian's position among the account's.</param>
    public static AccountRecord BackUp(
        this AccountRecord record,
        SignedBallot voted,
        Felt hash,
        bool answered,
        int rank,
        RuleContext context
    )
    {
        var ballot = voted.Ballot;
        if (
            !record.Kind.IsEnforced
            || ballot.Expiry < BallotValidity.Later(record.Chain.Now, context.Now) + ShortestLifetime
            || record.Guardianship.Motions.Any(motion =>
                motion.Hash == hash
                || (
                    !motion.IsFinished
                    && motion.Automatic
                    && motion.Signed.Ballot.Action == ballot.Action
                    && motion.Signed.Ballot.Epoch == ballot.Epoch
                )
            )
        )
        {
            return record;
        }

        var from = context.Now + context.Timing.LockBackup * (1 + Math.Min(rank, 2) / 4.0);
        return record
            .Put(new(hash, voted, MotionStage.Voting, context.Now) { Automatic = true })
            .WithBackups(record.Guardianship.Backups.Add(new(hash, from, answered)));
    }

    public static bool IsBackup(this AccountRecord record, Motion motion) =>
        record.Guardianship.Backups.Exists(backup => backup.Motion == motion.Hash);

    /// <summary>True while a motion is left to the node that asked for the vote.</summary>
    public static bool IsOnHold(this AccountRecord record, Motion motion) =>
        record.Guardianship.Backups.Exists(backup => backup.Motion == motion.Hash && !backup.Started);

    public static AccountRecord ReconcileBackups(this AccountRecord record, RuleContext context)
    {
        foreach (var backup in record.Guardianship.Backups)
        {
            var motion = record.Guardianship.Motions.Find(motion => motion.Hash == backup.Motion);
            if (motion is { IsFinished: false } && !record.IsStillNeeded(motion, backup, context))
                (record, motion) = (record.Fail(motion, MotionWords.NoLongerNeeded), null);

            if (motion is not { IsFinished: false })
                record = record.WithBackups(record.Guardianship.Backups.Remove(backup));
            else if (!backup.Started && context.Now >= backup.From)
                record = record
                    .WithBackups(record.Guardianship.Backups.Replace(backup, backup with { Started = true }))
                    .TakeOver(motion);
        }

        return record;
    }

    /// <summary>
    /// A rotation is asked for only after "not me". So this node does the rest of that defence too: it freezes if it finds
    /// no quorum, revokes allowances, and tells the user.
    /// </summary>
    private static AccountRecord TakeOver(this AccountRecord record, Motion motion) =>
        motion.Signed.Ballot.Action is Rotate ? record.DenyKey(record.Chain.Owner) : record;

    private static bool IsStillNeeded(this AccountRecord record, Motion motion, Backup backup, RuleContext context)
    {
        var (chain, action) = (record.Chain, motion.Signed.Ballot.Action);
        var isDone = action is Freeze && chain.FrozenUntil > chain.Now + chain.Policy.SecurityPeriod * 0.9;
        return !isDone
            && (
                backup.Answered
                || record.Suspicions(context.Now).Any(cause => VotingRules.Justifies(cause, action, chain))
            );
    }

    private static AccountRecord WithBackups(this AccountRecord record, ImmutableList<Backup> backups) =>
        record with
        {
            Guardianship = record.Guardianship with { Backups = backups },
        };
}
