using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Which tenant an account belongs to. A guarded one belongs to the backend that brought the latest contact that the
/// user has confirmed.
/// </summary>
internal static class TenancyRules
{
    /// <summary>Also given for another tenant's account, so that tenants cannot find out about each other's.</summary>
    public static GuardianException NotEnrolled(Address account) =>
        new(GuardianError.NotEnrolled, $"The account {account} is not enrolled.");

    public static AccountRecord OwnedBy(this AccountRecord record, string tenant) =>
        record.Tenancy.Tenant == tenant ? record : throw NotEnrolled(record.Chain.Address);

    public static AccountRecord Enrol(
        this AccountRecord record,
        string tenant,
        SignedBallot signed,
        Felt hash,
        RuleContext context
    )
    {
        var contact = (SetContact)signed.Ballot.Action;

        // Submit skips this check for a motion that is done, and such a motion could be replayed.
        Checked.Signatures(signed, hash, record.Chain);
        var proven = signed.Answer is not null || record.HasQuorum(signed);
        var (issued, present) = (contact.Issued.ToUnixTimeSeconds(), record.Contact?.Issued.ToUnixTimeSeconds());
        if (record.Tenancy.Tenant is { } other && other != tenant && (!proven || issued <= present))
            throw Taken(record);

        // The page that leads a user to the guardians must not show a stranger's request beside the user's own.
        if (!proven && record.Tenancy.PendingEnrolments.Any(pending => pending.Tenant != tenant))
            throw Taken(record);

        // Anyone can repeat the present contact, and a pending enrolment for it would count as confirmed at once.
        if (!proven && record.Tenancy.Tenant != tenant && contact == record.Contact)
            throw Taken(record);
        if (record.Tenancy.Tenant is null && issued <= present && contact != record.Contact)
            throw new GuardianException(GuardianError.BadBallot, "The user has given a later contact than this one.");

        // A tenant that only watched the account has no proof that the user is its own.
        var pendingEnrolments = record.Tenancy.PendingEnrolments;
        record = record with
        {
            Tenancy = record.Tenancy with
            {
                Tenant = record.Enrolment is null ? null : record.Tenancy.Tenant,
                PendingEnrolments = pendingEnrolments.Any(pending => pending.Motion == hash)
                    ? pendingEnrolments
                    : pendingEnrolments.Add(new(tenant, hash, contact)),
            },
        };
        return record.Submit(signed, hash, askUser: true, context);
    }

    public static AccountRecord ReconcileEnrolments(this AccountRecord record)
    {
        if (record.Tenancy.PendingEnrolments.Find(pending => pending.Contact == record.Contact) is { } proven)
        {
            var rivals = record.Tenancy.PendingEnrolments.FindAll(pending => pending.Tenant != proven.Tenant);
            foreach (
                var motion in record.Guardianship.Motions.Where(motion =>
                    rivals.Any(pending => pending.Motion == motion.Hash)
                )
            )
                record = motion.IsFinished ? record : record.Fail(motion, "The user enrolled through another backend.");
            return record.WithStandbyRank(null) with
            {
                Tenancy = record.Tenancy with
                {
                    Tenant = proven.Tenant,
                    PendingEnrolments = record.Tenancy.PendingEnrolments.RemoveRange([proven, .. rivals]),
                },
            };
        }

        var open = record.Tenancy.PendingEnrolments.RemoveAll(pending =>
            !record.Guardianship.Motions.Any(motion => motion.Hash == pending.Motion && !motion.IsFinished)
        );
        return open.Count == record.Tenancy.PendingEnrolments.Count
            ? record
            : record with
            {
                Tenancy = record.Tenancy with { PendingEnrolments = open },
            };
    }

    /// <summary>This node's guardian stands by for an account that no tenant of this node has.</summary>
    public static AccountRecord StandBy(this AccountRecord record, int rank) =>
        record.Tenancy.Tenant is null || record.Enrolment is null
            ? record.WithStandbyRank(record.Guardianship.StandbyRank ?? rank) with
            {
                Tenancy = record.Tenancy with { Tenant = null },
            }
            : record;

    public static AccountRecord Remove(this AccountRecord record, string tenant, int? standbyRank)
    {
        // An account with no tenant counts as removed, which makes the call safe to repeat.
        if (record.Tenancy.Tenant is null)
        {
            return record
                .Tenancy.PendingEnrolments.Where(pending => pending.Tenant == tenant)
                .Aggregate(record, (ending, pending) =>
                    ending.Fail(ending.MotionOf(pending.Motion), "The backend removed the account.")
                );
        }

        if (record.OwnedBy(tenant).RemovalBlocker() is { } blocker)
            throw new GuardianException(GuardianError.AccountBusy, $"The account cannot be removed while {blocker}.");

        record = record with { Tenancy = record.Tenancy with { Tenant = null, PendingEnrolments = [] } };
        return standbyRank is not null
            ? record.WithStandbyRank(standbyRank)
            : record.WithMotions([]).WithForwards([]) with
            {
                Enrolment = null,
                Mail = new(),
            };
    }

    /// <summary>
    /// A new record that replaces a watch-only or abandoned one. It keeps the old tenant, so that its feed is told of
    /// the change.
    /// </summary>
    public static AccountRecord Replacing(this AccountRecord fresh, AccountRecord? old) =>
        old is null ? fresh : fresh with { Tenancy = old.Tenancy with { PendingEnrolments = [] } };

    /// <summary>
    /// Why the account cannot be removed now. A thief with the user's wallet session must not be able to call off a
    /// defence.
    /// </summary>
    private static string? RemovalBlocker(this AccountRecord record) =>
        !record.Kind.IsEnforced ? null
        : record.Causes.Count > 0 ? "an incident is open"
        : record.Chain.Proposals.Count > 0 ? "a proposal is pending"
        : record.Guardianship.Motions.Any(motion => motion.Stage == MotionStage.Relaying)
            ? "a motion is on its way to the chain"
        : null;

    public static GuardianException Taken(AccountRecord record) =>
        new(
            GuardianError.AccountTaken,
            $"Another backend has the account {record.Chain.Address}. It moves only with the user's answer to a later "
                + "contact."
        );
}
