using Guardian.Grains.Following;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>
/// What differs for a watch-only account: the ledger stands in for the contract, and nothing is enforced.
/// </summary>
internal static class Watching
{
    /// <param name="window">What the account did in the window before the reading.</param>
    public static AccountRecord Start(Reading reading, IEnumerable<Activity> window, bool partial, RuleContext context)
    {
        var record = new AccountRecord(reading.State, reading.Block, new(0, 0, PublicKey.Zero))
        {
            WatchOnly = true,
            HistoryIsPartial = partial,
            Headrooms = [.. reading.Headrooms],
        };
        record = window.Aggregate(record, (taking, activity) => taking.ApplyBlock(activity, reading, context));
        return record with { Followed = record.Followed with { Block = reading.Block } };
    }

    /// <summary>No key can speak for such an account, so the wallet's word sets its policy and contact.</summary>
    public static AccountRecord Watch(
        this AccountRecord record,
        string tenant,
        Policy policy,
        Contact contact,
        RuleContext context
    )
    {
        record.CheckWatchable(tenant);
        var issued = record.Contact?.Issued.AddSeconds(1) is { } next && next > context.Now ? next : context.Now;
        var signed = new SignedBallot(
            new(record.Chain.ChainId, record.Chain.Address, new SetContact(contact, issued), 0, 0u, issued)
        );
        return (record with { Tenant = tenant, Chain = record.Chain with { Policy = policy } }).Endorse(
            signed,
            Checked.Hash(signed),
            answered: true,
            context
        );
    }

    public static AccountRecord Acknowledge(this AccountRecord record, ulong block) =>
        record.WatchOnly
            ? record.ConfirmThrough(Math.Min(block, record.Followed.Block))
            : throw new GuardianException(
                GuardianError.WrongKindOfAccount,
                "For a guarded account, \"it was me\" needs the user's answer."
            );

    public static void CheckGuarded(this AccountRecord record)
    {
        if (record.WatchOnly)
            throw new GuardianException(GuardianError.WrongKindOfAccount, "A watch-only account has no guardians.");
    }

    /// <summary>
    /// The same caps as the contract's, but that a share is of the balance plus what has left in the window.
    /// </summary>
    public static Headroom? HeadroomOf(this AccountRecord record, Address token)
    {
        var read = record.Headrooms.Find(headroom => headroom.Token == token);
        if (!record.WatchOnly || record.Chain.Policy.CapOf(token) is not { } cap)
            return read;

        var (balance, spent) = (
            read?.Balance ?? Amount.Zero,
            record.Ledger.Since(token, record.Chain.Now - record.Chain.Policy.Window)
        );
        return new(token, balance, cap.For(balance.SaturatingAdd(spent)), spent, null, 0u, null);
    }

    /// <summary>
    /// Any class can emit a Guardian account's events, so here only tokens' count, and fees are outflow too.
    /// </summary>
    public static AccountTransaction AsWatched(this AccountTransaction transaction) =>
        new(transaction.Hash) { Tokens = [.. transaction.Tokens, .. transaction.Fees], Escapes = transaction.Escapes };

    public static AccountRecord ReportEscape(
        this AccountRecord record,
        ForeignEscape step,
        ChainPosition when,
        RuleContext context
    )
    {
        if (step is ForeignEscape.OwnerTriggered or ForeignEscape.GuardianTriggered)
        {
            // The message below asks the question.
            var unasked = record.Mail.UnaskedSince;
            record = record.Raise(when.Cause(CauseKind.OwnEscape, Party.Owner, PublicKey.Zero), context);
            record = record with { Mail = record.Mail with { UnaskedSince = unasked } };
        }

        return record.Notify(NoticeText.OwnEscape(record, step), context);
    }
}
