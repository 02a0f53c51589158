using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;

namespace Guardian.Grains.Accounts;

/// <summary>
/// The user hears of every escape three times: when it starts, before it completes, and when it ends.
/// </summary>
internal static class Escapes
{
    public static AccountRecord StartEscape(this AccountRecord record, Escape escape, RuleContext context)
    {
        // When the escape is the incident's only cause, the wallet's notice about it also serves as "was this you?".
        var isTheQuestion =
            record.Guardianship.StandbyRank is null
            && record.Contact is not null
            && record.Causes.All(cause => cause.Proposal == escape.Id);
        record = record.WithEscapes(
            record.Guardianship.Escapes.RemoveAll(other => other.Party == escape.Party).Add(escape)
        ) with
        {
            Mail = isTheQuestion ? record.Mail with { UnaskedSince = null } : record.Mail,
        };
        return record.Notify(NoticeText.EscapeStarted(record, escape), context);
    }

    public static AccountRecord EndEscapes(
        this AccountRecord record,
        Predicate<Escape> hasEnded,
        EscapeEnd end,
        RuleContext context
    ) =>
        record
            .Guardianship.Escapes.FindAll(hasEnded)
            .Aggregate(record, (ending, escape) =>
                ending
                    .WithEscapes(ending.Guardianship.Escapes.Remove(escape))
                    .Notify(NoticeText.EscapeEnded(ending, escape, end), context)
            );

    public static AccountRecord ReconcileEscapes(this AccountRecord record, RuleContext context)
    {
        var (chain, period) = (record.Chain, record.Chain.Policy.SecurityPeriod);
        foreach (var escape in record.Guardianship.Escapes)
        {
            if (chain.Now >= escape.ReadyAt + period && record.Followed.Epoch == chain.Epoch)
            {
                record = record
                    .EndEscapes(other => other.Id == escape.Id, EscapeEnd.Expired, context)
                    .Resolve(cause => cause.Party == Party.Quorum && cause.Proposal == escape.Id);
            }
            else if (
                !escape.Warned
                && chain.Now >= escape.ReadyAt - period / 3
                && chain.ProposalOf(escape.Party)?.Id == escape.Id
            )
            {
                record = record.WithEscapes(record.Guardianship.Escapes.Replace(escape, escape with { Warned = true }));
                if (record.Guardianship.StandbyRank is null || !record.Guardianship.Endorsed.Contains(escape.Id))
                    record = record.Post(NoticeText.EscapeSoon(record, escape), context);
            }
        }

        return record;
    }
}

internal enum EscapeEnd
{
    Completed,
    Canceled,
    Expired,

    /// <summary>A new epoch cleared it.</summary>
    Void,
}
