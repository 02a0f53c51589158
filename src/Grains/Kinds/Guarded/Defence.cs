using Guardian.Grains.Accounts;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Words;

namespace Guardian.Grains.Kinds.Guarded;

/// <summary>What a node does by itself after "not me", and when the user stays silent. All of it only locks.</summary>
internal static class Defence
{
    /// <summary>
    /// If a rotation has no quorum this long after the first reply, any one guardian is asked to freeze meanwhile. Time
    /// spent in the rate limiter does not count, since the freeze would wait there too.
    /// </summary>
    private static readonly TimeSpan Stall = TimeSpan.FromSeconds(5);

    /// <summary>A guardian that saw no cause may only be a block behind, so the user is asked after this long.</summary>
    private static readonly TimeSpan AnswerDelay = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(10);

    /// <summary>Guardians leave the wallet this much time to act on silence first.</summary>
    private static readonly TimeSpan StandbyLag = TimeSpan.FromMinutes(5);

    public static AccountRecord Defend(AccountRecord record, RuleContext context)
    {
        var wanted = record.Wanted(context).ToList();
        foreach (
            var motion in record.Guardianship.Motions.Where(motion =>
                motion is { Automatic: true, Stage: MotionStage.Voting }
            )
        )
        {
            if (!wanted.Contains(motion.Signed.Ballot.Action) && !record.IsBackup(motion))
                record = record.Fail(motion, MotionWords.NoLongerNeeded);
        }

        foreach (var action in wanted)
        {
            if (
                !record.Guardianship.Motions.Any(motion =>
                    motion.Automatic && motion.Signed.Ballot.Action == action && Blocks(motion)
                )
            )
            {
                record = record.StartAutomatic(action, context);
            }
        }

        return record.RequestAnswerForLock(context);

        bool Blocks(Motion motion) =>
            !motion.IsFinished || (motion.Stage == MotionStage.Failed && context.Now < motion.StartedAt + RetryPause);
    }

    /// <summary>
    /// The allowances to revoke: all open ones, once the account is frozen and the user has denied the key that spends.
    /// </summary>
    public static IEnumerable<TrackedAllowance> Revocable(this AccountRecord record) =>
        record.Chain.IsFrozen && record.SpenderIsDenied() ? record.Ledger.Open() : [];

    /// <summary>
    /// Allowances are revoked only while frozen, so the freeze holds until each one is found and tried.
    /// </summary>
    public static bool MustStayFrozen(this AccountRecord record) =>
        record.Chain.IsFrozen
        && record.SpenderIsDenied()
        && (record.Followed.Epoch < record.Chain.Epoch || record.Ledger.Open().Any(open => !open.Stuck));

    /// <summary>
    /// Marks an allowance whose revocation was sent. If it stays open the token refuses, and it must not block the
    /// recovery.
    /// </summary>
    public static AccountRecord TriedToRevoke(this AccountRecord record, Address token, Address spender) =>
        record with
        {
            Ledger = record.Ledger with
            {
                Allowances = record.Ledger.Allowances.ConvertAll(open =>
                    (open.Token, open.Spender) == (token, spender) ? open with { Stuck = true } : open
                ),
            },
        };

    /// <summary>The matured proposals that are the user's own. A thief's is left for the thief to complete.</summary>
    public static IEnumerable<Proposal> DueProposals(this AccountRecord record) =>
        record.Chain.Proposals.Where(proposal =>
            proposal.ReadyAt <= record.Chain.Now
            && record.Guardianship.Endorsed.Contains(proposal.Id)
            && !(proposal.Change is NewOwnerKey && record.MustStayFrozen())
            && !record.Guardianship.Motions.Any(motion =>
                !motion.IsFinished && motion.Signed.Ballot.Action == new CancelProposal(proposal.Party, proposal.Id)
            )
        );

    /// <summary>
    /// A guardian that was down while a theft came and was undone by a reorg never saw it, and votes only on the user's answer.
    /// </summary>
    private static AccountRecord RequestAnswerForLock(this AccountRecord record, RuleContext context)
    {
        var voting = record.Guardianship.Motions.FindAll(motion =>
            motion is { Automatic: true, Stage: MotionStage.Voting }
        );
        var waiting = voting.Find(motion =>
            motion.Signed.Answer is null
            && context.Now > motion.FirstReplyAt + AnswerDelay
            && motion.Abstentions.Any(reply => reply.Kind == AbstentionKind.NeedsAnswer)
        );
        if (
            waiting is null
            || voting.Exists(motion => motion.AwaitsAnswer)
            || !record.Causes.Any(cause => cause.Denied)
        )
            return record;

        // An unanswered ballot expires after an hour and is drafted again, which is no reason for another message.
        record = record.Put(waiting with { AwaitsAnswer = true });
        return
            context.Now < record.Guardianship.LockAnswerRequestedAt?.AddDays(1)
            && record.Guardianship.LockAnswerRequestedAt > record.Incident!.OpenedAt
            ? record
            : (record with { Guardianship = record.Guardianship with { LockAnswerRequestedAt = context.Now } }).Post(
                NoticeText.LockNeedsAnswer(record, waiting.Signed.Ballot),
                context
            );
    }

    private static IEnumerable<AccountAction> Wanted(this AccountRecord record, RuleContext context)
    {
        var (chain, causes) = (record.Chain, record.Causes);
        var rotating =
            !chain.IsRotated
            && !chain.Recovery.IsZero
            && causes.Any(cause => cause.Denied && cause.Key == chain.Owner)
            && !causes.Any(cause => cause.Key == chain.Recovery);

        // Blocks still to be read may hold the new owner key that ends the incident.
        if (causes.Count == 0 || (record.Followed.Epoch < chain.Epoch && !chain.IsRotated))
            yield break;
        if (rotating)
        {
            yield return new Rotate();

            // A rotation freezes, and voids every proposal.
            if (
                !record.Guardianship.Motions.Any(motion =>
                    motion.Signed.Ballot.Epoch == chain.Epoch && motion.IsStalled(context)
                )
            )
                yield break;
        }

        var now = chain.Now - (record.Guardianship.StandbyRank is null ? TimeSpan.Zero : StandbyLag);
        var margin = chain.Policy.SecurityPeriod / 4;
        var mustFreeze = causes.Any(cause =>
            cause.Key == chain.Signer
            && (
                cause.Denied
                || (cause.Kind is not (CauseKind.Freeze or CauseKind.NewOwner) && now >= record.Incident!.FreezeAt)
            )
        );
        if (mustFreeze && !(chain.FrozenUntil - margin > now))
            yield return new Freeze();

        foreach (var proposal in chain.Proposals.Where(proposal => proposal.Party != Party.Quorum))
        {
            if (
                causes.FirstOrDefault(cause => cause.Proposal == proposal.Id) is { } cause
                && (cause.Denied || (chain.Policy.ActOnSilence && now >= proposal.ReadyAt - margin))
            )
            {
                yield return new CancelProposal(proposal.Party, proposal.Id);
            }
        }
    }

    private static bool IsStalled(this Motion motion, RuleContext context) =>
        motion.Signed.Ballot.Action is Rotate
        && context.Now - Stall
            > motion.Stage switch
            {
                MotionStage.Voting => motion.FirstReplyAt,
                MotionStage.Failed => motion.StartedAt,
                _ => null,
            };

    private static bool SpenderIsDenied(this AccountRecord record) =>
        record.Causes.Any(cause =>
            cause.Denied && (cause.Key == record.Chain.Owner || cause.Key == record.Chain.Signer)
        );
}
