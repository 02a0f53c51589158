using Guardian.Grains.Kinds.Guarded;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>Derives from a record all that must be done for it outside the grain.</summary>
internal static class NeededEffects
{
    public static IEnumerable<Effect> Effects(this AccountRecord record, DateTimeOffset now)
    {
        if (record.Tenancy.FeedQueue is [var first, ..])
            yield return new Effect.AppendToFeed(first.Key);
        else if (record.IsAbandoned)
            yield return new Effect.Erase();
        if (record.IsAbandoned)
            yield break;

        foreach (var allowance in record.Revocable())
            yield return new Effect.Revoke(allowance.Token, allowance.Spender);

        foreach (
            var motion in record.Guardianship.Motions.Where(motion =>
                motion.Signed.Ballot.Epoch == record.Chain.Epoch && !record.IsOnHold(motion)
            )
        )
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
        foreach (var forward in record.Guardianship.Forwards)
        {
            foreach (var guardian in forward.Pending)
                yield return new Effect.Forward(forward.Hash, guardian);
        }
    }
}
