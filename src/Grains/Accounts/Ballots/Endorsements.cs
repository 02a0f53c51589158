using Guardian.Grains.Guardians;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Records the ballots that the user has endorsed, and forwards them to the guardians. The proof is an answer key's
/// signature or, since a passkey works at one guardian only, a quorum's votes.
/// </summary>
internal static class Endorsements
{
    private const int MaxRemembered = 64,
        MaxForwards = 16;

    /// <summary>Applies a ballot that was forwarded to, or answered at, this node's guardian.</summary>
    public static AccountRecord ReceiveEndorsement(
        this AccountRecord record,
        SignedBallot signed,
        Felt hash,
        bool answeredHere,
        RuleContext context
    )
    {
        var ballot = signed.Ballot;
        if ((ballot.ChainId, ballot.Account) != (record.Chain.ChainId, record.Chain.Address))
            throw new GuardianException(GuardianError.BadBallot, "The ballot is for another chain or account.");
        if (record.Fault(ballot, context) is { } fault)
            throw new GuardianException(GuardianError.BadBallot, fault);

        // Epoch and expiry do not matter here: a guardian that was down must still learn what the user said.
        var answered = answeredHere || (signed.Answer is { } answer && answer.Fault(record.Chain, hash) is null);
        var vouched =
            QuorumMayVouch(ballot)
            && record.HasQuorum(signed with { Votes = [.. signed.Votes.Where(vote => vote.IsFor(hash))] });
        return answered || vouched
            ? record.Endorse(signed, hash, answered, context)
            : throw new GuardianException(
                GuardianError.BadSignature,
                "The ballot has neither the user's answer nor a quorum's votes."
            );
    }

    /// <summary>The error for a ballot that names a future block or time; otherwise null.</summary>
    public static string? Fault(this AccountRecord record, Ballot ballot, RuleContext context) =>
        ballot.Confirms > record.ChainBlock ? "The ballot confirms a block that is not on the chain yet."
        : (ballot.Action as SetContact)?.Issued
        > BallotValidity.Later(record.Chain.Now, context.Now) + TimeSpan.FromMinutes(10)
            ? "The contact is dated in the future."
        : null;

    /// <summary>Guardians vote for these only after the user's answer, so a quorum's votes prove that answer.</summary>
    public static bool QuorumMayVouch(Ballot ballot) =>
        ballot.Confirms is not null || ballot.Action is Confirm or SetContact;

    public static bool HasQuorum(this AccountRecord record, SignedBallot signed) =>
        Authority.IsMet(record.Chain, new Confirm(), signed.Votes.Select(vote => vote.Key));

    /// <param name="answered">False when a quorum vouches, which it cannot do for its own escape.</param>
    public static AccountRecord Endorse(
        this AccountRecord record,
        SignedBallot signed,
        Felt hash,
        bool answered,
        RuleContext context
    )
    {
        var ballot = signed.Ballot;
        if (ballot.Confirms is { } block)
            record = record.ConfirmThrough(block);
        return ballot.Action switch
        {
            SetContact contact => record.TakeContact(signed, contact, answered, context),
            Confirm { Proposal: { IsZero: false } id }
                when answered || record.Chain.Proposals.Any(p => p.Id == id && p.Party != Party.Quorum) => record
                .Remember(id)
                .ConfirmProposal(id),
            Rotate when answered => record
                .Remember(hash)
                .Resolve(cause => cause is { Party: Party.Recovery, Kind: CauseKind.Freeze }),
            Propose or Freeze when answered => record.Remember(hash).ConfirmProposal(hash),
            _ => record,
        };
    }

    public static AccountRecord Remember(this AccountRecord record, Felt hash)
    {
        var stale = record
            .Guardianship.Endorsed.Where(old => !record.Chain.Proposals.Any(pending => pending.Id == old))
            .SkipLast(MaxRemembered);
        return record.Guardianship.Endorsed.Contains(hash)
            ? record
            : record with
            {
                Guardianship = record.Guardianship with
                {
                    Endorsed = record.Guardianship.Endorsed.RemoveRange(stale).Add(hash),
                },
            };
    }

    /// <summary>Queues a ballot for every guardian. The contact stays queued however many others follow it.</summary>
    public static AccountRecord Forward(this AccountRecord record, SignedBallot signed, Felt hash)
    {
        var isContact = signed.Ballot.Action is SetContact;
        if (!QuorumMayVouch(signed.Ballot) && signed.Ballot.Action is not (Propose or Freeze or Rotate))
            return record;
        if (isContact && record.Contact != signed.Ballot.Action)
            return record;

        var forwards = record.Guardianship.Forwards.RemoveAll(forward =>
            forward.Hash == hash || (isContact && forward.Endorsed.Ballot.Action is SetContact)
        );
        var stale = forwards.Where(forward => forward.Endorsed.Ballot.Action is not SetContact).SkipLast(MaxForwards);
        return record.WithForwards(
            forwards.RemoveRange(stale).Add(new(hash, signed, [.. record.Chain.Guardians.Keys]))
        );
    }

    public static AccountRecord ForwardEnrolment(this AccountRecord record)
    {
        // Guardians that were replaced get nothing more.
        var forwards = record.Guardianship.Forwards.ConvertAll(forward =>
            forward with
            {
                Pending = forward.Pending.RemoveAll(key => record.Chain.PartyOf(key) != Party.Quorum),
            }
        );
        record = record.WithForwards(forwards.RemoveAll(forward => forward.Pending.IsEmpty));
        return record is { Guardianship.StandbyRank: null, Enrolment: { } enrolment }
            ? record.Forward(enrolment, enrolment.Ballot.Hash())
            : record;
    }

    /// <summary>Drops what a guardian has not received a week after its expiry. The contact is kept.</summary>
    public static AccountRecord ExpireForwards(this AccountRecord record)
    {
        var forwards = record.Guardianship.Forwards.RemoveAll(forward =>
            forward.Endorsed.Ballot is { Action: not SetContact } ballot && ballot.Expiry.AddDays(7) < record.Chain.Now
        );
        return forwards.Count == record.Guardianship.Forwards.Count ? record : record.WithForwards(forwards);
    }

    public static AccountRecord RecordForwardFailure(this AccountRecord record, Felt hash, ForwardFailure failure) =>
        record.Guardianship.Forwards.Find(forward => forward.Hash == hash) is { } failed
        && !failed.Failures.Contains(failure)
            ? record.WithForwards(
                record.Guardianship.Forwards.Replace(
                    failed,
                    failed with
                    {
                        Failures = failed
                            .Failures.RemoveAll(earlier => earlier.Guardian == failure.Guardian)
                            .Add(failure),
                    }
                )
            )
            : record;

    public static AccountRecord MarkForwarded(this AccountRecord record, Felt hash, PublicKey guardian) =>
        record.WithForwards(
            record
                .Guardianship.Forwards.ConvertAll(forward =>
                    forward.Hash == hash ? forward with { Pending = forward.Pending.Remove(guardian) } : forward
                )
                .RemoveAll(forward => forward.Pending.IsEmpty)
        );

    private static AccountRecord TakeContact(
        this AccountRecord record,
        SignedBallot signed,
        SetContact contact,
        bool answered,
        RuleContext context
    )
    {
        var old = record.Contact;
        if (old is not null && old.Issued.ToUnixTimeSeconds() >= contact.Issued.ToUnixTimeSeconds())
            return record;

        // Anyone may have started an enrolment before this one, and been sent a link for it.
        var links = record.Mail.Links.RemoveAll(link => link.Unproven is { } to && to != contact.Contact);
        record = record with { Enrolment = signed, Mail = record.Mail with { Links = links } };
        if (
            old?.Contact != contact.Contact
            && (record.Guardianship.StandbyRank is null || !record.Tenancy.PendingEnrolments.IsEmpty)
        )
            record = record.Post(NoticeText.Enrolled(record), context);
        if (old is null || old.Contact == contact.Contact)
            return record;

        // Links sent to the old address stop working. A guardian's node also tells the old address, unless it checked
        // the user's answer itself.
        record = record with { Mail = record.Mail with { Links = [] } };
        return record.Guardianship.StandbyRank is null || !answered
            ? record.Post(NoticeText.ContactChanged(record), context, old.Contact)
            : record;
    }
}
