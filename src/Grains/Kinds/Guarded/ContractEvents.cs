using System.Collections.Immutable;
using Guardian.Grains.Accounts;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Kinds.Guarded;

/// <summary>What each event of the account contract means for motions, escapes and the incident.</summary>
internal static class ContractEvents
{
    /// <param name="events">One transaction's, in order.</param>
    public static AccountRecord ApplyEvents(
        this AccountRecord record,
        IReadOnlyList<AccountEvent> events,
        ChainPosition at,
        RuleContext context
    )
    {
        AccountEvent.Authorized? authorized = null;
        foreach (var (index, happened) in events.Index())
        {
            authorized = happened as AccountEvent.Authorized ?? authorized;
            record = record.Apply(happened, index > 0 ? events[index - 1] : null, authorized, at, context);
        }

        return record;
    }

    /// <summary>Treats the proposals that are pending at enrolment as if they had just been made.</summary>
    public static AccountRecord ApplyPendingProposals(this AccountRecord record, RuleContext context) =>
        record.Chain.Proposals.Aggregate(record, (applying, proposal) =>
            applying.Proposed(
                new(proposal.Id, proposal.Party, proposal.Change, proposal.ReadyAt),
                applying.KeyOf(proposal.Party),
                new(record.ChainBlock, record.Chain.Now, Felt.Zero),
                context
            )
        );

    private static AccountRecord Apply(
        this AccountRecord record,
        AccountEvent happened,
        AccountEvent? previous,
        AccountEvent.Authorized? by,
        ChainPosition at,
        RuleContext context
    )
    {
        var signers = by?.Signers ?? [];
        return happened switch
        {
            AccountEvent.Authorized used => record.WithMotions(
                record.Guardianship.Motions.ConvertAll(motion =>
                    motion.Hash == used.Hash ? motion.Landed(at.Transaction) with { Block = at.Block } : motion
                )
            ),
            AccountEvent.EpochStarted epoch => (
                record with
                {
                    Followed = record.Followed with { Epoch = epoch.Epoch, Signer = epoch.Signer },
                }
            ).EndEscapes(_ => true, EscapeEnd.Void, context),
            AccountEvent.Granted granted => record with
            {
                Ledger = record.Ledger.Grant(granted, record.Chain.Policy.Window),
            },
            AccountEvent.Proposed proposed => record.Proposed(
                proposed,
                proposed.Party == Party.Quorum ? PublicKey.Zero : record.KeyAmong(signers, proposed.Party),
                at,
                context
            ),
            AccountEvent.Canceled canceled => record
                .EndEscapes(escape => escape.Id == canceled.Id, EscapeEnd.Canceled, context)
                .Resolve(cause => cause.Party == Party.Quorum && cause.Proposal == canceled.Id),
            AccountEvent.SignerEscaped escaped => record.EndEscapes(
                escape => escape.Id == escaped.Id,
                EscapeEnd.Completed,
                context
            ),
            AccountEvent.Rotated rotated => record.Rotated(rotated.Displaced, context),

            // The quorum's escape freezes too, but the proposal is the cause.
            AccountEvent.Frozen frozen when previous is not (AccountEvent.Proposed or AccountEvent.Canceled) =>
                record.Frozen(by, frozen, announce: previous is AccountEvent.Authorized, at, context),

            // Votes to unfreeze may be old, so they say nothing of what was spent or proposed.
            AccountEvent.Unfrozen when previous is AccountEvent.Authorized => record.Resolve(cause =>
                cause.Kind == CauseKind.Freeze && (cause.Party != Party.Recovery || signers.Contains(cause.Key))
            ),
            AccountEvent.Changed { Change: NewOwnerKey owner } changed => previous is AccountEvent.SignerEscaped
                ? record.Escaped(changed.Id, owner.Key, at, context)
                : record.OwnerRestored(signers, at).Notify(NoticeText.OwnerKeySet(record, owner.Key), context),
            AccountEvent.Changed { Change: NewRecoveryKey recovery } => record.Resolve(cause =>
                cause.Party == Party.Recovery && cause.Key != recovery.Key
            ),
            AccountEvent.Changed { Change: NewGuardians guardians } => record
                .Resolve(cause => cause.Party == Party.Quorum && !guardians.Guardians.Keys.Contains(cause.Key))
                .ForwardEnrolment(),
            _ => record,
        };
    }

    private static AccountRecord Proposed(
        this AccountRecord record,
        AccountEvent.Proposed proposed,
        PublicKey key,
        ChainPosition at,
        RuleContext context
    )
    {
        if (!record.Guardianship.Endorsed.Contains(proposed.Id))
        {
            record = record.Raise(
                at.Cause(CauseKind.Proposal, proposed.Party, key) with
                {
                    Proposal = proposed.Id,
                },
                context
            );
        }

        return proposed.Change is NewOwnerKey owner
            ? record.StartEscape(new(proposed.Id, proposed.Party, owner.Key, proposed.ReadyAt), context)
            : record;
    }

    /// <summary>
    /// The user may have said "not me" at a guardian's node while the wallet's was down. The wallet's then has nothing left
    /// to ask about that key.
    /// </summary>
    private static AccountRecord Rotated(this AccountRecord record, PublicKey displaced, RuleContext context) =>
        (
            record.Guardianship.StandbyRank is null && record.Causes.Count > 0 ? record.DenyKey(displaced) : record
        ).NotifyOfLock(NoticeText.Rotated(record), context);

    /// <summary>A guardian's node tells the user too when it runs the defence, since the wallet's may be down.</summary>
    private static AccountRecord NotifyOfLock(this AccountRecord record, NoticeText text, RuleContext context) =>
        record.Causes.Any(cause => cause.Denied) ? record.Post(text, context) : record.Notify(text, context);

    private static AccountRecord Frozen(
        this AccountRecord record,
        AccountEvent.Authorized? by,
        AccountEvent.Frozen frozen,
        bool announce,
        ChainPosition at,
        RuleContext context
    )
    {
        if (by is null || record.Guardianship.Endorsed.Contains(by.Hash))
            return record;

        // During an incident, a guardian's freeze or rotation is the expected defence, and no new cause.
        var defending = record.Causes.Count > 0;
        if (defending && announce && !record.Causes.Any(cause => cause.Kind == CauseKind.Freeze))
            record = record.NotifyOfLock(NoticeText.Frozen(record, frozen.Until), context);
        foreach (var key in by.Signers)
        {
            if (record.Chain.PartyOf(key) is { } party && !(defending && party == Party.Quorum))
                record = record.Raise(at.Cause(CauseKind.Freeze, party, key), context);
        }

        return record;
    }

    /// <summary>After an escape that the user never asked for, the key in doubt is the new one.</summary>
    private static AccountRecord Escaped(
        this AccountRecord record,
        Felt id,
        PublicKey key,
        ChainPosition at,
        RuleContext context
    )
    {
        if (record.Guardianship.Endorsed.Contains(id))
            return record.OwnerRestored([], at);
        var denied = record.Causes.Any(cause => cause.Proposal == id && cause.Denied);
        return record
            .Raise(at.Cause(CauseKind.NewOwner, Party.Owner, key) with { Denied = denied }, context)
            .Resolve(cause => cause.Party != Party.Recovery && cause.Key != key);
    }

    /// <summary>
    /// A new owner key that the user set resolves every cause, except those of a recovery key that did not sign for it.
    /// </summary>
    private static AccountRecord OwnerRestored(
        this AccountRecord record,
        IReadOnlyList<PublicKey> signers,
        ChainPosition at
    ) => record.ForgetOutflow(at.Block).Resolve(cause => cause.Party != Party.Recovery || signers.Contains(cause.Key));

    private static PublicKey KeyOf(this AccountRecord record, Party party) =>
        party == Party.Owner ? record.Chain.Owner
        : party == Party.Recovery ? record.Chain.Recovery
        : PublicKey.Zero;

    // A proposal's own key may have been replaced by the time that its block is read.
    private static PublicKey KeyAmong(this AccountRecord record, IReadOnlyList<PublicKey> signers, Party party) =>
        signers is [var only] ? only : record.KeyOf(party);
}
