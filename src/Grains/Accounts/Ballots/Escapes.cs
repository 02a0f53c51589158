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
        // At the wallet this message asks the question too, when the escape is all that there is to ask about.
        var isTheQuestion =
            record.StandbyRank is null
            && record.Contact is not null
            && record.Causes.All(cause => cause.Proposal == escape.Id);
        record = record with
        {
            Escapes = record.Escapes.RemoveAll(other => other.Party == escape.Party).Add(escape),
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
            .Escapes.FindAll(hasEnded)
            .Aggregate(record, (ending, escape) =>
                (ending with { Escapes = ending.Escapes.Remove(escape) }).Notify(
                    NoticeText.EscapeEnded(ending, escape, end),
                    context
                )
            );

    public static AccountRecord ReconcileEscapes(this AccountRecord record, RuleContext context)
    {
        var (chain, period) = (record.Chain, record.Chain.Policy.SecurityPeriod);
        foreach (var escape in record.Escapes)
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
                record = record with { Escapes = record.Escapes.Replace(escape, escape with { Warned = true }) };
                if (record.StandbyRank is null || !record.Endorsed.Contains(escape.Id))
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
