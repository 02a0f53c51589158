using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Whose an account is. A guarded one belongs to the backend that brought the user's latest word on where to be
/// reached, from the moment that this word is proven.
/// </summary>
internal static class TenancyRules
{
    /// <summary>The same for another tenant's account as for none.</summary>
    public static GuardianException NotEnrolled(Address account) =>
        new(GuardianError.NotEnrolled, $"The account {account} is not enrolled.");

    public static AccountRecord OwnedBy(this AccountRecord record, string tenant) =>
        record.Tenant == tenant ? record : throw NotEnrolled(record.Chain.Address);

    public static AccountRecord Enrol(
        this AccountRecord record,
        string tenant,
        SignedBallot signed,
        Felt hash,
        RuleContext context
    )
    {
        var contact = (SetContact)signed.Ballot.Action;

        // Submit checks them too, but not for a motion that is done, and those are the ones that can be replayed.
        Checked.Signatures(signed, hash, record.Chain);
        var proven = signed.Answer is not null || record.HasQuorum(signed);
        var (issued, present) = (contact.Issued.ToUnixTimeSeconds(), record.Contact?.Issued.ToUnixTimeSeconds());
        if (record.Tenant is { } other && other != tenant && (!proven || issued <= present))
            throw Taken(record);

        // The page that leads a user to the guardians must not show a stranger's request beside the user's own.
        if (!proven && record.PendingEnrolments.Any(pending => pending.Tenant != tenant))
            throw Taken(record);

        // Repeating what the user once said proves nothing, though a claim to the present contact would hold at once.
        if (!proven && record.Tenant != tenant && contact == record.Contact)
            throw Taken(record);
        if (record.Tenant is null && issued <= present && contact != record.Contact)
            throw new GuardianException(GuardianError.BadBallot, "The user has given a later contact than this one.");

        // Having watched an account proves nothing.
        record = record with
        {
            Tenant = record.Enrolment is null ? null : record.Tenant,
            PendingEnrolments = record.PendingEnrolments.Any(pending => pending.Motion == hash)
                ? record.PendingEnrolments
                : record.PendingEnrolments.Add(new(tenant, hash, contact)),
        };
        return record.Submit(signed, hash, askUser: true, context);
    }

    public static AccountRecord ReconcileEnrolments(this AccountRecord record)
    {
        if (record.PendingEnrolments.Find(pending => pending.Contact == record.Contact) is { } proven)
        {
            var rivals = record.PendingEnrolments.FindAll(pending => pending.Tenant != proven.Tenant);
            foreach (var motion in record.Motions.Where(motion => rivals.Any(pending => pending.Motion == motion.Hash)))
                record = motion.IsFinished ? record : record.Fail(motion, "The user enrolled through another backend.");
            return record with
            {
                Tenant = proven.Tenant,
                StandbyRank = null,
                PendingEnrolments = record.PendingEnrolments.RemoveRange([proven, .. rivals]),
            };
        }

        var open = record.PendingEnrolments.RemoveAll(pending =>
            !record.Motions.Any(motion => motion.Hash == pending.Motion && !motion.IsFinished)
        );
        return open.Count == record.PendingEnrolments.Count ? record : record with { PendingEnrolments = open };
    }

    /// <summary>This node's guardian stands by for an account that no tenant of this node has.</summary>
    public static AccountRecord Guard(this AccountRecord record, int rank) =>
        record.Tenant is null || record.Enrolment is null
            ? record with
            {
                Tenant = null,
                StandbyRank = record.StandbyRank ?? rank,
            }
            : record;

    public static void CheckWatchable(this AccountRecord record, string tenant)
    {
        if (record.Tenant is { } other && other != tenant)
            throw Taken(record);
        if (record is { WatchOnly: false, IsAbandoned: false })
            throw new GuardianException(GuardianError.WrongKindOfAccount, "The account is enrolled as a guarded one.");
    }

    public static AccountRecord Remove(this AccountRecord record, string tenant, int? standbyRank)
    {
        // Nobody's is as good as removed, which makes the call safe to repeat.
        if (record.Tenant is null)
        {
            return record
                .PendingEnrolments.Where(pending => pending.Tenant == tenant)
                .Aggregate(record, (ending, pending) =>
                    ending.Fail(ending.MotionOf(pending.Motion), "The backend removed the account.")
                );
        }

        if (record.OwnedBy(tenant).RemovalBlocker() is { } blocker)
            throw new GuardianException(GuardianError.AccountBusy, $"The account cannot be removed while {blocker}.");

        return standbyRank is not null
            ? record with
            {
                Tenant = null,
                PendingEnrolments = [],
                StandbyRank = standbyRank,
            }
            : record with
            {
                Tenant = null,
                PendingEnrolments = [],
                Enrolment = null,
                Mail = new(),
                Motions = [],
                Forwards = [],
            };
    }

    /// <summary>A new record in place of a watch-only or abandoned one, whose tenant has yet to hear of that.</summary>
    public static AccountRecord Succeed(this AccountRecord fresh, AccountRecord? old) =>
        old is null ? fresh : fresh with { Tenant = old.Tenant, FeedQueue = old.FeedQueue };

    /// <summary>Whoever holds the user's session with the wallet must not be able to call off a defence.</summary>
    private static string? RemovalBlocker(this AccountRecord record) =>
        record.WatchOnly ? null
        : record.Causes.Count > 0 ? "an incident is open"
        : record.Chain.Proposals.Count > 0 ? "a proposal is pending"
        : record.Motions.Any(motion => motion.Stage == MotionStage.Relaying) ? "a motion is on its way to the chain"
        : null;

    private static GuardianException Taken(AccountRecord record) =>
        new(
            GuardianError.AccountTaken,
            $"Another backend has the account {record.Chain.Address}. It moves only with the user's answer to a later "
                + "contact."
        );
}
