using System.Text.Json;
using Guardian.Grains;
using Guardian.Protocol;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;
using Guardian.Silo.Storage;

namespace Guardian.Silo.Operating;

/// <summary>A ballot that only a person can take further.</summary>
internal sealed record HandVote(Felt Hash, SignedBallot Signed, string WaitsFor);

/// <summary>
/// Finds them: a motion of this node's that needs a guardian with no node, and a recovery with no answer, which each
/// guardian approves by hand.
/// </summary>
internal sealed class HandVotes(Database database, IGrainFactory grains, TimeProvider clock)
{
    private const int MaxAsked = 200;

    public static IEnumerable<HandVote> Of(AccountStatus status) =>
        from motion in status.Motions
        where motion.Stage == MotionStage.Voting
        let byHand = motion.Abstentions.Where(reply => reply.Kind == AbstentionKind.VotesByHand).ToList()
        where byHand.Count > 0 || (motion.Signed.Answer is null && IsRecovery(motion.Signed.Ballot))
        select new HandVote(
            motion.Hash,
            motion.Signed,
            byHand.Count > 0
                ? string.Join(", ", byHand.Select(reply => Protocol.Words.Wording.Short(reply.Guardian)))
                : "The user's answer, or each guardian's approval"
        );

    /// <summary>The recoveries that this node's guardian was asked for with no answer, and that still count.</summary>
    public async Task<IEnumerable<HandVote>> AskedAsync()
    {
        var now = clock.GetUtcNow();
        var asked = await database.QueryAsync(
            """
            select ballot_hash, ballot from decision asked
            where not voted and decided_at > $1 and reason = $2 and ballot like '%"type":"propose"%'
                and not exists (select 1 from decision
                    where guardian = asked.guardian and ballot_hash = asked.ballot_hash and voted)
            order by decided_at desc limit $3
            """,
            row => new HandVote(
                Felt.Parse(row.GetString(0)),
                new(JsonSerializer.Deserialize<Ballot>(row.GetString(1), ProtocolJson.Options)!),
                "This node's guardian"
            ),
            (now - Grains.Guardians.BallotValidity.MaxLifetime).UtcDateTime.ToString("O"),
            Grains.Guardians.VotingRules.NeedsAnswer,
            MaxAsked
        );
        List<HandVote> waiting = [];
        foreach (var vote in asked.Where(vote => IsRecovery(vote.Signed.Ballot) && vote.Signed.Ballot.Expiry > now))
        {
            var status = (await grains.Account(vote.Signed.Ballot.Account).GetSummaryAsync())?.Status;
            var isOver =
                status is not null
                && (
                    status.Chain.Epoch > vote.Signed.Ballot.Epoch
                    || status.Chain.ProposalOf(Party.Quorum)?.Id == vote.Hash
                    || status.Motions.Any(motion => motion.Hash == vote.Hash && motion.IsFinished)
                );
            if (!isOver)
                waiting.Add(vote);
        }

        return waiting;
    }

    public async Task<SignedBallot?> FindAsync(Address account, Felt hash) =>
        (await grains.Account(account).GetSummaryAsync())
            ?.Status.Motions.FirstOrDefault(motion => motion.Hash == hash)
            ?.Signed
        ?? (await AskedAsync()).FirstOrDefault(vote => vote.Hash == hash)?.Signed;

    private static bool IsRecovery(Ballot ballot) => ballot.Action is Propose { Party: Party.Quorum };
}
