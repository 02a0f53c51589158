using Guardian.Grains.Guardians;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>
/// What the user has said, and its passing on to the guardians. The proof is an answer key's signature or, since a
/// passkey answers to one guardian only, a quorum's votes.
/// </summary>
internal static class Endorsements
{
    private const int MaxRemembered = 64,
        MaxForwards = 16;

    /// <summary>Takes in a ballot from a guardian of this node.</summary>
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

    /// <summary>Why a ballot speaks of the future; null when it does not.</summary>
    public static string? Fault(this AccountRecord record, Ballot ballot, RuleContext context) =>
        ballot.Confirms > record.ChainBlock ? "The ballot confirms a block that is not on the chain yet."
        : (ballot.Action as SetContact)?.Issued
        > BallotValidity.Later(record.Chain.Now, context.Now) + TimeSpan.FromMinutes(10)
            ? "The contact is dated in the future."
        : null;

    /// <summary>Guardians give their votes for these only on an answer.</summary>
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
            .Endorsed.Where(old => !record.Chain.Proposals.Any(pending => pending.Id == old))
            .SkipLast(MaxRemembered);
        return record.Endorsed.Contains(hash)
            ? record
            : record with
            {
                Endorsed = record.Endorsed.RemoveRange(stale).Add(hash),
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

        var forwards = record.Forwards.RemoveAll(forward =>
            forward.Hash == hash || (isContact && forward.Endorsed.Ballot.Action is SetContact)
        );
        var stale = forwards.Where(forward => forward.Endorsed.Ballot.Action is not SetContact).SkipLast(MaxForwards);
        return record with
        {
            Forwards = forwards.RemoveRange(stale).Add(new(hash, signed, [.. record.Chain.Guardians.Keys])),
        };
    }

    public static AccountRecord ForwardEnrolment(this AccountRecord record)
    {
        // Those who have been replaced need hear no more.
        var forwards = record.Forwards.ConvertAll(forward =>
            forward with
            {
                Pending = forward.Pending.RemoveAll(key => record.Chain.PartyOf(key) != Party.Quorum),
            }
        );
        record = record with { Forwards = forwards.RemoveAll(forward => forward.Pending.IsEmpty) };
        return record is { StandbyRank: null, Enrolment: { } enrolment }
            ? record.Forward(enrolment, enrolment.Ballot.Hash())
            : record;
    }

    /// <summary>But for the contact, what a guardian has not taken in a week is of no more use to it.</summary>
    public static AccountRecord ExpireForwards(this AccountRecord record)
    {
        var forwards = record.Forwards.RemoveAll(forward =>
            forward.Endorsed.Ballot is { Action: not SetContact } ballot && ballot.Expiry.AddDays(7) < record.Chain.Now
        );
        return forwards.Count == record.Forwards.Count ? record : record with { Forwards = forwards };
    }

    public static AccountRecord MarkForwarded(this AccountRecord record, Felt hash, PublicKey guardian) =>
        record with
        {
            Forwards = record
                .Forwards.ConvertAll(forward =>
                    forward.Hash == hash ? forward with { Pending = forward.Pending.Remove(guardian) } : forward
                )
                .RemoveAll(forward => forward.Pending.IsEmpty),
        };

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
        if (old is null || old.Contact == contact.Contact)
            return record;

        // Links that went to the old address stop working. A guardian that has only a quorum's word announces it too.
        record = record with { Mail = record.Mail with { Links = [] } };
        return record.StandbyRank is null || !answered
            ? record.Post(NoticeText.ContactChanged(record), context, old.Contact)
            : record;
    }
}
