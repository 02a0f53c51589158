using Guardian.Grains.Guardians;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>Takes a ballot through the votes to the chain.</summary>
internal static class Motions
{
    private const int MaxUnfinished = 16,
        MaxFinished = 16,
        MaxReasonLength = 200;

    /// <summary>Starts a motion, or adds an answer and votes to the one with this hash.</summary>
    /// <param name="askUser">Whether to send the user a message when the guardians will need an answer.</param>
    public static AccountRecord Submit(
        this AccountRecord record,
        SignedBallot signed,
        Felt hash,
        bool askUser,
        RuleContext context
    )
    {
        if (record.WhyOutdated(signed.Ballot) is { } outdated)
            throw new GuardianException(GuardianError.BadBallot, outdated);

        var known = record.Guardianship.Motions.Find(motion => motion.Hash == hash);
        if (known?.Stage is MotionStage.Done or MotionStage.Relaying)
            return record;
        if (
            (BallotValidity.Fault(signed.Ballot, record.Chain, context.Now) ?? record.Fault(signed.Ballot, context)) is
            { } fault
        )
        {
            throw new GuardianException(GuardianError.BadBallot, fault);
        }

        Checked.Signatures(signed, hash, record.Chain);

        (signed.Ballot.Action as SetContact)?.Contact.CheckAddresses(context);

        // Ballots with no signature, which anyone with a link can start, must not crowd out the user's own.
        if (
            known is null
            && signed.Answer is null
            && record.Guardianship.Motions.Count(motion => !motion.IsFinished && !motion.Automatic) >= MaxUnfinished
        )
        {
            var oldest = record.Guardianship.Motions.Find(motion =>
                motion is { Stage: MotionStage.Voting, Automatic: false, Signed: { Answer: null, Votes: [] } }
            );
            record = oldest is not null
                ? record.Fail(oldest, "Newer motions took its place.")
                : throw new GuardianException(
                    GuardianError.TooManyMotions,
                    $"An account has at most {MaxUnfinished} unfinished motions."
                );
        }

        var merged = signed.Votes.Aggregate(known?.Signed ?? signed with { Votes = [] }, (ballot, vote) =>
            ballot.With(vote)
        );
        var motion = new Motion(
            hash,
            merged with
            {
                Answer = signed.Answer ?? merged.Answer,
            },
            MotionStage.Voting,
            known?.StartedAt ?? context.Now
        );
        record = record.Put(motion with { Automatic = known?.Automatic == true, FirstReplyAt = known?.FirstReplyAt });
        if (signed.Answer is not null)
        {
            record = record
                .Endorse(signed with { Votes = [] }, hash, answered: true, context)
                .Forward(signed with { Votes = [] }, hash);
        }

        record = record.Advance(hash, context);
        return
            askUser
            && known is null
            && signed.Answer is null
            && record.Guardianship.Motions.Any(started => started.Hash == hash && started.Stage == MotionStage.Voting)
            ? record.Post(
                NoticeText.AnswerNeeded(signed.Ballot),
                context,
                record.Contact?.Contact ?? (signed.Ballot.Action as SetContact)?.Contact
            )
            : record;
    }

    public static AccountRecord StartAutomatic(this AccountRecord record, AccountAction action, RuleContext context)
    {
        var chain = record.Chain;
        var expiry = BallotValidity.Later(chain.Now, context.Now) + TimeSpan.FromHours(1);
        var ballot = new Ballot(
            chain.ChainId,
            chain.Address,
            action,
            chain.Epoch,
            BitConverter.ToUInt128(context.NextRandomBytes()),
            expiry
        );
        return record.Put(new(ballot.Hash(), new(ballot), MotionStage.Voting, context.Now) { Automatic = true });
    }

    /// <summary>A guardian that has neither voted nor been found to vote by hand.</summary>
    public static IEnumerable<PublicKey> GuardiansToAsk(this AccountRecord record, Motion motion) =>
        record
            .Chain.Guardians.Keys.Except(motion.Signed.Votes.Select(vote => vote.Key))
            .Except(
                motion
                    .Abstentions.Where(reply => reply.Kind == AbstentionKind.VotesByHand)
                    .Select(reply => reply.Guardian)
            );

    /// <summary>Counts a guardian's vote only if it is that guardian's signature on this ballot.</summary>
    public static AccountRecord RecordReply(
        this AccountRecord record,
        Felt hash,
        PublicKey guardian,
        GuardianReply reply,
        RuleContext context
    )
    {
        if (record.Guardianship.Motions.Find(motion => motion.Hash == hash) is not { IsFinished: false } motion)
            return record;

        motion = motion with { FirstReplyAt = motion.FirstReplyAt ?? context.Now };
        var others = motion.Abstentions.Where(abstention => abstention.Guardian != guardian);
        if (reply.Vote is { } vote && vote.Key == guardian && vote.IsFor(hash))
        {
            // The votes are fixed once relaying starts, so that a retry sends the same transaction.
            return motion.Stage == MotionStage.Relaying
                ? record
                : record
                    .Put(motion with { Signed = motion.Signed.With(vote), Abstentions = [.. others] })
                    .Advance(hash, context);
        }

        var reason = reply.Vote is null
            ? reply.Reason ?? "It gave no reason."
            : "Its vote is not a signature on this ballot.";
        var abstention = new Abstention(
            guardian,
            reply.Abstention ?? AbstentionKind.Refused,
            string.Concat(reason.Take(MaxReasonLength).Select(c => c is >= ' ' and <= '~' ? c : '?'))
        );
        return motion.Abstentions.Contains(abstention)
            ? record
            : record.Put(motion with { Abstentions = [.. others, abstention] });
    }

    /// <summary>The chain has been read again, so a motion that someone else relayed first is done already.</summary>
    public static AccountRecord Relayed(this AccountRecord record, Felt hash, RelayOutcome outcome)
    {
        if (record.Guardianship.Motions.Find(motion => motion.Hash == hash) is not { } motion)
            return record;
        return outcome.Refusal is null ? record.Put(motion.Landed(outcome.Transaction))
            : motion.IsFinished ? record
            : record.Fail(motion, outcome.Refusal);
    }

    public static AccountRecord RecordObstacle(this AccountRecord record, Felt hash, string obstacle) =>
        record.Guardianship.Motions.Find(motion => motion.Hash == hash) is { Stage: MotionStage.Relaying } motion
        && motion.Obstacle != obstacle
            ? record.Put(motion with { Obstacle = obstacle })
            : record;

    public static Motion Landed(this Motion motion, Felt? transaction) =>
        motion with
        {
            Stage = MotionStage.Done,
            Failure = null,
            Obstacle = null,
            AwaitsAnswer = false,
            Transaction = transaction ?? motion.Transaction,
        };

    /// <summary>True while a motion is under way, or has landed in a block that the follower has not read.</summary>
    public static bool IsUnsettled(this Motion motion) =>
        !motion.IsFinished || motion is { Stage: MotionStage.Done, Block: null, Signed.Ballot.Action.IsOnChain: true };

    /// <summary>
    /// Applies whether the chain has used the ballot. One that a reorg removed is sent again, if this node has the
    /// votes.
    /// </summary>
    public static Motion Seen(this Motion motion, bool used) =>
        used ? motion.Landed(null)
        : motion is { Stage: MotionStage.Done, Block: null }
            ? motion with
            {
                Stage = MotionStage.Voting,
                Transaction = null,
            }
        : motion;

    public static AccountRecord Fail(this AccountRecord record, Motion motion, string reason) =>
        record.Put(motion with { Stage = MotionStage.Failed, Failure = reason });

    public static AccountRecord ReconcileMotions(this AccountRecord record, RuleContext context)
    {
        // Stop waiting for the block of a ballot that landed before it was submitted here: the follower is past it.
        foreach (
            var motion in record.Guardianship.Motions.Where(motion =>
                motion.IsFinished && motion.IsUnsettled() && motion.Signed.Ballot.Expiry.AddHours(1) < record.Chain.Now
            )
        )
        {
            record = record.Put(motion with { Block = record.Followed.Block });
        }

        foreach (var motion in record.Guardianship.Motions.Where(motion => !motion.IsFinished))
        {
            // After a reorg, a ballot of a later epoch waits for the one that began that epoch to land again.
            var ballot = motion.Signed.Ballot;
            var present = ballot with { Epoch = Math.Min(ballot.Epoch, record.Chain.Epoch) };
            if ((BallotValidity.Fault(present, record.Chain, context.Now) ?? record.WhyOutdated(ballot)) is { } fault)
                record = record.Fail(motion, fault);
            else if (motion.Stage == MotionStage.Voting && ballot.Epoch == record.Chain.Epoch)
                record = record.Advance(motion.Hash, context);
        }

        return record;
    }

    /// <summary>The error for a contact that would change nothing, since the user has given a later one.</summary>
    private static string? WhyOutdated(this AccountRecord record, Ballot ballot) =>
        ballot.Action is SetContact contact
        && record.Contact is { } present
        && contact.Contact != present.Contact
        && contact.Issued.ToUnixTimeSeconds() <= present.Issued.ToUnixTimeSeconds()
            ? $"The present contact was issued at {present.Issued.UtcDateTime:u}, and only a later one replaces it."
            : null;

    private static AccountRecord Advance(this AccountRecord record, Felt hash, RuleContext context)
    {
        var motion = record.Guardianship.Motions.Single(motion => motion.Hash == hash);
        var (signed, action) = (motion.Signed, motion.Signed.Ballot.Action);
        var answerSuffices = signed.Answer is not null && action is Confirm or SetContact;
        if (!answerSuffices && !Authority.IsMet(record.Chain, action, signed.Votes.Select(vote => vote.Key)))
            return record;

        // A quorum voted with no answer key's signature, so each of them has checked a passkey or asked the user.
        if (signed.Answer is null && record.HasQuorum(signed))
        {
            if (action is Propose { Party: Party.Quorum })
                record = record.Remember(hash);
            if (action is Rotate && !motion.Automatic)
                record = record.Resolve(cause => cause is { Party: Party.Recovery, Kind: CauseKind.Freeze });
            if (Endorsements.QuorumMayVouch(signed.Ballot))
                record = record.Endorse(signed, hash, answered: true, context).Forward(signed, hash);
        }

        return record.Put(
            motion with
            {
                AwaitsAnswer = false,
                Stage = action.IsOnChain ? MotionStage.Relaying : MotionStage.Done,
            }
        );
    }

    public static AccountRecord Put(this AccountRecord record, Motion motion)
    {
        var index = record.Guardianship.Motions.FindIndex(other => other.Hash == motion.Hash);
        var motions =
            index < 0 ? record.Guardianship.Motions.Add(motion) : record.Guardianship.Motions.SetItem(index, motion);
        var stale = motions.Where(other => other.IsFinished && other.Hash != motion.Hash).SkipLast(MaxFinished);
        return record.WithMotions(motions.RemoveRange(stale));
    }
}
