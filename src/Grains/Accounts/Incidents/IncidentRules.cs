using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>An incident opens with its first cause, and closes when its last is confirmed or resolved.</summary>
internal static class IncidentRules
{
    /// <summary>How long before headroom returns an unanswered account is frozen.</summary>
    private static readonly TimeSpan FreezeMargin = TimeSpan.FromMinutes(15);

    public static AccountRecord Raise(this AccountRecord record, Cause cause, RuleContext context)
    {
        if (cause.Block <= record.ConfirmedThrough && cause.Proposal is null)
            return record;

        var causes = record.Causes;

        // A transaction that a reorg undid usually lands again, and then continues the same incident.
        var undone =
            record.Incident is { Stage: IncidentStage.Undone } last && cause.At < last.OpenedAt.AddHours(1)
                ? last.Causes
                : null;
        if (causes.Count == 0)
        {
            var number = (record.Incident?.Number ?? 0) + (undone is null ? 1 : 0);
            record = record with
            {
                Incident = new(number, cause.At, IncidentStage.Open, [], FreezeAt: null),
                Mail = record.Mail with { RemindersSent = 0, Asked = record.Mail.Asked && undone is not null },
            };
        }

        // Once the user has denied a key, all that it does later counts as denied.
        var bySameKey = (record.Mail.Asked ? undone ?? causes : causes).Where(cause.IsBySameKey).ToList();
        cause = cause with { Denied = cause.Denied || bySameKey.Any(other => other.Denied) };

        // The user is asked again only for a new key, a proposal, or the first outflow by a key.
        if (
            !cause.Denied
            && (
                bySameKey.Count == 0
                || cause.Proposal is not null
                || (cause.Token is not null && bySameKey.All(other => other.Token is null))
            )
        )
        {
            record = record with { Mail = record.Mail with { UnaskedSince = record.Mail.UnaskedSince ?? context.Now } };
        }

        var incident = record.Incident!;
        var others = causes.Where(other => !other.IsLike(cause));
        DateTimeOffset?[] deadlines = [incident.FreezeAt, record.FreezeDeadline(cause)];
        return (record with { Incident = incident with { FreezeAt = deadlines.Min() } }).WithCauses(
            [.. others, cause],
            IncidentStage.Open
        );
    }

    /// <summary>Whether two causes are the same but for their time, so that the later replaces the earlier.</summary>
    public static bool IsLike(this Cause one, Cause other) =>
        (one.Kind, one.Party, one.Key, one.Token, one.Contract is null)
        == (other.Kind, other.Party, other.Key, other.Token, other.Contract is null);

    /// <summary>The quorum has no key, and is judged proposal by proposal.</summary>
    public static bool IsBySameKey(this Cause one, Cause other) =>
        (one.Party, one.Key) == (other.Party, other.Key)
        && (one.Party != Party.Quorum || !one.Key.IsZero || one.Proposal == other.Proposal);

    /// <summary>
    /// The causes for which a guardian may lock: the open ones or, for a week, those that a reorg undid.
    /// </summary>
    public static IEnumerable<Cause> Suspicions(this AccountRecord record, DateTimeOffset now) =>
        record.Incident is { Stage: IncidentStage.Undone } undone
            ? undone.Causes.Where(cause => now < cause.At.AddDays(7))
            : record.Causes;

    /// <summary>
    /// "Not me", for every cause so far. Refused until a contact is confirmed, since a link may be a stranger's.
    /// </summary>
    public static AccountRecord Deny(this AccountRecord record, int incident) =>
        record.Incident is { Stage: IncidentStage.Open or IncidentStage.Denied or IncidentStage.Undone } open
        && open.Number == incident
        && record.Contact is not null
            ? record.WithCauses([.. open.Causes.Select(cause => cause with { Denied = true })], IncidentStage.Denied)
            : throw new GuardianException(
                GuardianError.NoSuchIncident,
                $"The account has no open incident {incident}."
            );

    /// <summary>Treats all that one key did as denied, when the user's "not me" was given at another node.</summary>
    public static AccountRecord DenyKey(this AccountRecord record, PublicKey key)
    {
        var causes = record.Incident is { Stage: IncidentStage.Undone } undone ? undone.Causes : record.Causes;
        return causes.Any(cause => cause.Key == key && !cause.Denied)
            ? record.WithCauses(
                [.. causes.Select(cause => cause.Key == key ? cause with { Denied = true } : cause)],
                IncidentStage.Denied
            )
            : record;
    }

    /// <summary>
    /// "It was me", up to a block. A pending proposal is confirmed only by its id, which the user is shown.
    /// </summary>
    public static AccountRecord ConfirmThrough(this AccountRecord record, ulong block)
    {
        if (record.Incident is { Stage: IncidentStage.Undone } undone && block >= record.Followed.Block)
            record = record with { Incident = undone with { Stage = IncidentStage.Confirmed } };
        return (
            record.ForgetOutflow(block) with
            {
                UserConfirmedThrough = Math.Max(record.UserConfirmedThrough, block),
            }
        ).Drop(
            cause => cause.Block <= block && !record.Chain.Proposals.Any(pending => pending.Id == cause.Proposal),
            IncidentStage.Confirmed
        );
    }

    public static AccountRecord ConfirmProposal(this AccountRecord record, Felt id) =>
        record.Drop(cause => cause.Proposal == id, IncidentStage.Confirmed);

    public static AccountRecord Resolve(this AccountRecord record, Func<Cause, bool> isOver) =>
        record.Drop(isOver, IncidentStage.Resolved);

    public static AccountRecord Drop(this AccountRecord record, Func<Cause, bool> isOver, IncidentStage closing) =>
        record.Causes.Any(isOver)
            ? record.WithCauses([.. record.Causes.Where(cause => !isOver(cause))], closing)
            : record;

    public static AccountRecord WithCauses(this AccountRecord record, IReadOnlyList<Cause> causes, IncidentStage ifNone)
    {
        var stage =
            causes.Count == 0 ? ifNone
            : causes.All(cause => cause.Denied) ? IncidentStage.Denied
            : IncidentStage.Open;
        return record with
        {
            Incident = record.Incident! with { Stage = stage, Causes = causes.Count == 0 ? record.Causes : causes },
            Mail = stage == IncidentStage.Open ? record.Mail : record.Mail with { UnaskedSince = null },
        };
    }

    /// <summary>
    /// When to freeze if the user stays silent. Null for a cause that is itself a freeze, or whose key cannot spend.
    /// </summary>
    private static DateTimeOffset? FreezeDeadline(this AccountRecord record, Cause cause)
    {
        if (
            !record.Chain.Policy.ActOnSilence
            || cause.Kind == CauseKind.Freeze
            || cause.Party == Party.Quorum
            || cause.Key != record.Followed.Signer
        )
        {
            return null;
        }

        var returns = record
            .Headrooms.Where(headroom => cause.Kind == CauseKind.OverCap || headroom.Token == cause.Token)
            .Select(headroom => headroom.ReturnsAt);
        return returns.Append(cause.At + record.Chain.Policy.Window).Min() - FreezeMargin;
    }
}
