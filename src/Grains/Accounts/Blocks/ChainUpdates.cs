using Guardian.Grains.Following;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>Takes the chain in: readings of how things stand, and blocks that say who did what.</summary>
internal static class ChainUpdates
{
    /// <summary>A new record. What the chain's window already holds counts as if it had just happened.</summary>
    public static AccountRecord Start(Reading reading, RuleContext context)
    {
        var chain = reading.State;
        var when = new ChainPosition(reading.Block, chain.Now, Felt.Zero);
        var record = new AccountRecord(chain, reading.Block, new(reading.Block, chain.Epoch, chain.Signer));
        record = record.Read(reading);
        foreach (var headroom in reading.Headrooms.Where(headroom => !headroom.Spent.IsZero))
        {
            record = (record with { Ledger = record.Ledger.Add(headroom.Token, headroom.Spent, when) }).CheckOutflow(
                headroom.Token,
                when,
                context
            );
        }

        foreach (var proposal in chain.Proposals)
        {
            record = record.Proposed(
                new(proposal.Id, proposal.Party, proposal.Change, proposal.ReadyAt),
                record.KeyOf(proposal.Party),
                when,
                context
            );
        }

        return record;
    }

    public static AccountRecord Read(this AccountRecord record, Reading reading) =>
        record with
        {
            Chain = record.WatchOnly ? reading.State with { Policy = record.Chain.Policy } : reading.State,
            ChainBlock = reading.Block,
            EstimatedSince = null,
            Headrooms = [.. reading.Headrooms],
            Ledger = record.Ledger.Read(reading),
            Motions = record.Motions.ConvertAll(motion =>
                reading.Used.TryGetValue(motion.Hash, out var used) ? motion.Seen(used) : motion
            ),
        };

    /// <param name="then">
    /// The account at the block's end, with the allowances that it gave; failing that, later.
    /// </param>
    public static AccountRecord ApplyBlock(
        this AccountRecord record,
        Activity activity,
        Reading then,
        RuleContext context
    )
    {
        if (activity.Block <= record.Followed.Block)
            return record;

        var latest = record;
        record = record with
        {
            Chain = then.State,
            Headrooms = [.. then.Headrooms],
            Ledger = record.Ledger.Read(then) with { PreConfirmed = [] },
        };
        foreach (
            var transaction in activity.Transactions.Select(transaction =>
                latest.WatchOnly ? transaction.AsWatched() : transaction with { Escapes = [] }
            )
        )
        {
            var when = new ChainPosition(activity.Block, activity.Time, transaction.Hash);
            record = transaction.Escapes.Aggregate(record.Count(transaction, when, then, context), (reporting, step) =>
                reporting.ReportEscape(step, when, context)
            );
            AccountEvent.Authorized? authorized = null;
            foreach (var (index, happened) in transaction.Events.Index())
            {
                authorized = happened as AccountEvent.Authorized ?? authorized;
                record = record.Apply(
                    happened,
                    index > 0 ? transaction.Events[index - 1] : null,
                    authorized,
                    when,
                    context
                );
            }
        }

        return record with
        {
            Chain = latest.Chain,
            Headrooms = latest.Headrooms,
            Followed = record.Followed with { Block = activity.Block },
        };
    }

    private static AccountRecord Apply(
        this AccountRecord record,
        AccountEvent happened,
        AccountEvent? previous,
        AccountEvent.Authorized? by,
        ChainPosition when,
        RuleContext context
    )
    {
        var signers = by?.Signers ?? [];
        return happened switch
        {
            AccountEvent.Authorized used => record with
            {
                Motions = record.Motions.ConvertAll(motion =>
                    motion.Hash == used.Hash ? motion.Landed(when.Transaction) with { Block = when.Block } : motion
                ),
            },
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
                when,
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
            AccountEvent.Rotated => record.Notify(NoticeText.Rotated(record), context),

            // The quorum's escape freezes too, but the proposal is the cause.
            AccountEvent.Frozen frozen when previous is not (AccountEvent.Proposed or AccountEvent.Canceled) =>
                record.Frozen(by, frozen, announce: previous is AccountEvent.Authorized, when, context),

            // Votes to unfreeze may be old, so they say nothing of what was spent or proposed.
            AccountEvent.Unfrozen when previous is AccountEvent.Authorized => record.Resolve(cause =>
                cause.Kind == CauseKind.Freeze && (cause.Party != Party.Recovery || signers.Contains(cause.Key))
            ),
            AccountEvent.Changed { Change: NewOwnerKey owner } changed => previous is AccountEvent.SignerEscaped
                ? record.Escaped(changed.Id, owner.Key, when, context)
                : record.TakenBack(signers, when).Notify(NoticeText.OwnerKeySet(record, owner.Key), context),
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
        ChainPosition when,
        RuleContext context
    )
    {
        if (!record.Endorsed.Contains(proposed.Id))
        {
            record = record.Raise(
                when.Cause(CauseKind.Proposal, proposed.Party, key) with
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

    private static AccountRecord Frozen(
        this AccountRecord record,
        AccountEvent.Authorized? by,
        AccountEvent.Frozen frozen,
        bool announce,
        ChainPosition when,
        RuleContext context
    )
    {
        if (by is null || record.Endorsed.Contains(by.Hash))
            return record;

        // During an incident, a guardian's freeze or rotation is the defence at work.
        var defending = record.Causes.Count > 0;
        if (defending && announce && !record.Causes.Any(cause => cause.Kind == CauseKind.Freeze))
            record = record.Notify(NoticeText.Frozen(record, frozen.Until), context);
        foreach (var key in by.Signers)
        {
            if (record.Chain.PartyOf(key) is { } party && !(defending && party == Party.Quorum))
                record = record.Raise(when.Cause(CauseKind.Freeze, party, key), context);
        }

        return record;
    }

    /// <summary>After an escape that the user never asked for, the key in doubt is the new one.</summary>
    private static AccountRecord Escaped(
        this AccountRecord record,
        Felt id,
        PublicKey key,
        ChainPosition when,
        RuleContext context
    )
    {
        if (record.Endorsed.Contains(id))
            return record.TakenBack([], when);
        var denied = record.Causes.Any(cause => cause.Proposal == id && cause.Denied);
        return record
            .Raise(when.Cause(CauseKind.NewOwner, Party.Owner, key) with { Denied = denied }, context)
            .Resolve(cause => cause.Party != Party.Recovery && cause.Key != key);
    }

    /// <summary>
    /// The user's new owner key settles every doubt, but for one about a recovery key that took no part.
    /// </summary>
    private static AccountRecord TakenBack(
        this AccountRecord record,
        IReadOnlyList<PublicKey> signers,
        ChainPosition when
    ) =>
        record.ForgetOutflow(when.Block).Resolve(cause => cause.Party != Party.Recovery || signers.Contains(cause.Key));

    private static PublicKey KeyOf(this AccountRecord record, Party party) =>
        party == Party.Owner ? record.Chain.Owner
        : party == Party.Recovery ? record.Chain.Recovery
        : PublicKey.Zero;

    // A proposal's own key may have been replaced by the time that its block is read.
    private static PublicKey KeyAmong(this AccountRecord record, IReadOnlyList<PublicKey> signers, Party party) =>
        signers is [var only] ? only : record.KeyOf(party);
}

/// <summary>Where in the chain something happened.</summary>
internal readonly record struct ChainPosition(ulong Block, DateTimeOffset Time, Felt Transaction)
{
    public Cause Cause(CauseKind kind, Party party, PublicKey key) => new(kind, party, key, Block, Time, Transaction);
}
