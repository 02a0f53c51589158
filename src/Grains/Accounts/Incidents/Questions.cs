using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>When the user is asked "was this you?", and reminded.</summary>
internal static class Questions
{
    public static AccountRecord AskUser(this AccountRecord record, RuleContext context)
    {
        if (record.Mail.UnaskedSince is not { } since || record.Contact is null)
            return record;

        // A guardian's node cannot know whether the wallet's has asked. So it waits, and then asks unless the owner key
        // is locked out.
        if (record.Guardianship.StandbyRank is { } rank && context.Now < since + context.Timing.Standby * (rank + 1))
            return record;

        record = record with { Mail = record.Mail with { UnaskedSince = null, Asked = true } };
        return record.IsContained() ? record : record.Post(NoticeText.WasThisYou(record, context), context);
    }

    /// <summary>After an hour, after six, and then daily for a week.</summary>
    public static AccountRecord Remind(this AccountRecord record, RuleContext context)
    {
        if (
            record.Incident is not { Stage: IncidentStage.Open } incident
            || record.Guardianship.StandbyRank is not null
            || record.IsContained()
        )
            return record;

        var hours = (record.Chain.Now - incident.OpenedAt).TotalHours;
        var due =
            hours < 1 ? 0
            : hours < 6 ? 1
            : 2 + Math.Min((int)(hours / 24), 7);
        return due <= record.Mail.RemindersSent
            ? record
            : (record with { Mail = record.Mail with { RemindersSent = due } }).Post(
                NoticeText.Reminder(record, context),
                context
            );
    }

    /// <summary>
    /// Whether the owner key is the only suspect and is locked out. At a guardian's node it is enough that the user has
    /// asked for its replacement.
    /// </summary>
    private static bool IsContained(this AccountRecord record) =>
        record.Causes.All(cause => cause.Party == Party.Owner)
        && (
            record.Chain.IsRotated
            || (
                record.Guardianship.StandbyRank is not null
                && record.Chain.ProposalOf(Party.Quorum) is { } escape
                && record.Guardianship.Endorsed.Contains(escape.Id)
            )
        );
}
