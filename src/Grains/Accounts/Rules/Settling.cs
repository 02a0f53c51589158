using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Words;

namespace Guardian.Grains.Accounts.Rules;

/// <summary>
/// What follows from a record, whichever event led to it. The rules look at how things stand, not at what just changed,
/// so a crash or a repeated event cannot skip a step or take one twice.
/// </summary>
internal static class Settling
{
    /// <summary>Runs after every event. It returns the same record when nothing follows.</summary>
    public static AccountRecord Settle(this AccountRecord record, Moment moment) =>
        record
            .ExpireForesight()
            .ExpireShares()
            .FollowMotions(moment)
            .FollowClaims()
            .Defend(moment)
            .AskUser(moment)
            .Remind(moment)
            .FollowEscapes(moment);

    /// <summary>Whether the wall clock alone will soon make something follow.</summary>
    public static bool AwaitsTheClock(this AccountRecord record) =>
        record.Motions.Any(motion => motion is { Automatic: true, Stage: MotionStage.Voting });

    public static IEnumerable<Effect> Effects(this AccountRecord record, DateTimeOffset now)
    {
        if (record.Announcements is [var first, ..])
            yield return new Effect.Announce(first.Key);
        else if (record.IsAbandoned)
            yield return new Effect.Forget();
        if (record.IsAbandoned)
            yield break;

        foreach (var allowance in record.Revocable())
            yield return new Effect.Revoke(allowance.Token, allowance.Spender);

        foreach (var motion in record.Motions.Where(motion => motion.Signed.Ballot.Epoch == record.Chain.Epoch))
        {
            if (motion.Stage == MotionStage.Voting)
            {
                foreach (var guardian in record.GuardiansToAsk(motion))
                    yield return new Effect.Ask(motion.Hash, guardian);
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
        foreach (var outgoing in record.Mail.Outbox.Where(outgoing => outgoing.NotBefore <= now))
            yield return new Effect.Publish(outgoing.Notice.Id, outgoing.Failures);
        foreach (var share in record.Shares)
        {
            foreach (var guardian in share.Pending)
                yield return new Effect.Tell(share.Hash, guardian);
        }
    }

    public static AccountStatus ToStatus(this AccountRecord record) =>
        new(
            record.Chain,
            [.. record.Chain.Policy.Caps.Select(cap => record.HeadroomOf(cap.Token)).OfType<Headroom>()],
            record.Followed.Block,
            record.Contact?.Contact,
            record.Incident,
            [.. record.Ledger.Latest, .. record.Ledger.Foreseen],
            [.. record.Ledger.Open().Select(open => new Allowance(open.Token, open.Spender, open.Amount))],
            record.Motions,
            [
                .. record.Mail.Outbox.Select(o => new Undelivered(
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
        : record.WindowIsPartial
            ?
            [
                IncidentWords.NothingEnforced,
                "A token was too busy to search, so transfers from before the enrolment may be missing.",
            ]
        : [IncidentWords.NothingEnforced];
}
