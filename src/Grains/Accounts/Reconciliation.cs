using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Words;

namespace Guardian.Grains.Accounts;

/// <summary>
/// What follows from a record, whichever event led to it. The rules look at how things stand, not at what just changed,
/// so a crash or a repeated event cannot skip a step or take one twice.
/// </summary>
internal static class Reconciliation
{
    /// <summary>Runs after every event. It returns the same record when nothing follows.</summary>
    public static AccountRecord Reconcile(this AccountRecord record, RuleContext context) =>
        record
            .ExpirePreConfirmed()
            .ExpireForwards()
            .ReconcileMotions(context)
            .ReconcileEnrolments()
            .Defend(context)
            .AskUser(context)
            .Remind(context)
            .ReconcileEscapes(context);

    /// <summary>Whether the wall clock alone will soon make something follow.</summary>
    public static bool HasShortDeadline(this AccountRecord record) =>
        record.Motions.Any(motion => motion is { Automatic: true, Stage: MotionStage.Voting });

    public static IEnumerable<Effect> Effects(this AccountRecord record, DateTimeOffset now)
    {
        if (record.FeedQueue is [var first, ..])
            yield return new Effect.AppendToFeed(first.Key);
        else if (record.IsAbandoned)
            yield return new Effect.Erase();
        if (record.IsAbandoned)
            yield break;

        foreach (var allowance in record.Revocable())
            yield return new Effect.Revoke(allowance.Token, allowance.Spender);

        foreach (var motion in record.Motions.Where(motion => motion.Signed.Ballot.Epoch == record.Chain.Epoch))
        {
            if (motion.Stage == MotionStage.Voting)
            {
                foreach (var guardian in record.GuardiansToAsk(motion))
                    yield return new Effect.RequestVote(motion.Hash, guardian);
            }
            else if (
                motion.Stage == MotionStage.Relaying
                && !(
                    motion.Signed.Ballot.Action is Unfreeze or MakeChange { Change: NewOwnerKey }
                    && record.MustStayFrozen()
                )
            )
            {
                yield return new Effect.Relay(motion.Hash);
            }
        }

        foreach (var proposal in record.DueProposals())
            yield return new Effect.Complete(proposal.Party, proposal.Id);
        foreach (var outgoing in record.Mail.Notices.Where(outgoing => outgoing.NotBefore <= now))
            yield return new Effect.Publish(outgoing.Notice.Id, outgoing.Failures);
        foreach (var forward in record.Forwards)
        {
            foreach (var guardian in forward.Pending)
                yield return new Effect.Forward(forward.Hash, guardian);
        }
    }

    public static AccountStatus ToStatus(this AccountRecord record) =>
        new(
            record.Chain,
            [.. record.Chain.Policy.Caps.Select(cap => record.HeadroomOf(cap.Token)).OfType<Headroom>()],
            record.Followed.Block,
            record.Contact?.Contact,
            record.Incident,
            [.. record.Ledger.Latest, .. record.Ledger.PreConfirmed],
            [.. record.Ledger.Open().Select(open => new Allowance(open.Token, open.Spender, open.Amount))],
            record.Motions,
            [
                .. record.Mail.Notices.Select(o => new Undelivered(
                    o.Notice.Id,
                    o.Notice.Channel.ToString().ToLowerInvariant(),
                    o.Failures,
                    o.LastFailure
                )),
            ],
            [.. record.Warnings()]
        )
        {
            WatchOnly = record.WatchOnly,
        };

    public static AccountSummary ToSummary(this AccountRecord record) =>
        new(record.ToStatus(), record.Tenant, record.Ledger.Hours);

    private static IEnumerable<string> Warnings(this AccountRecord record) =>
        !record.WatchOnly
            ?
            [
                .. PolicyWords.Warnings(!record.Chain.Recovery.IsZero, record.Chain.Guardians),
                .. PolicyWords.Warnings(record.Chain.ChainId, record.Chain.Policy),
            ]
        : record.HistoryIsPartial
            ?
            [
                IncidentWords.NothingEnforced,
                "A token was too busy to search, so transfers from before the enrolment may be missing.",
            ]
        : [IncidentWords.NothingEnforced];
}
