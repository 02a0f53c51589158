using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Words;

namespace Guardian.Grains.Accounts;

/// <summary>The outbox: a notice stays in it until its channel reports that it was delivered.</summary>
internal static class OutboxRules
{
    private const int MaxAnHour = 3,
        MaxRequestsAnHour = 12,
        MaxLinks = 64,
        MaxOutbox = 200;

    private static readonly TimeSpan LinkLifetime = TimeSpan.FromDays(7);

    /// <summary>Longer than any channel's timeout. A consumer that dies holds a notice for this long.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(30);

    /// <summary>Like <see cref="Post"/>, but sends nothing from a guardian's node.</summary>
    public static AccountRecord Notify(
        this AccountRecord record,
        NoticeText text,
        RuleContext context,
        Contact? to = null
    ) => record.Guardianship.StandbyRank is null ? record.Post(text, context, to) : record;

    /// <summary>Sends at most a few of one topic an hour, so that a thief cannot bury the one that matters.</summary>
    public static AccountRecord Post(
        this AccountRecord record,
        NoticeText text,
        RuleContext context,
        Contact? to = null
    )
    {
        var mail = record.Mail;
        var recent = mail.Recent.RemoveAll(sent => sent.At < context.Now - TimeSpan.FromHours(1));
        var limit = text.Kind == NoticeKind.AnswerNeeded ? MaxRequestsAnHour : MaxAnHour;
        if (
            (to ?? record.Contact?.Contact) is not { } contact
            || recent.Count(sent => sent.Topic == text.Topic) >= limit
        )
        {
            return record;
        }

        var token = text.Kind is NoticeKind.ContactChanged or NoticeKind.Enrolled
            ? null
            : Base64Url.EncodeToString(context.NextRandomBytes());
        var links = mail.Links.RemoveAll(link => link.Expiry < context.Now);
        var unproven = record.Contact is null ? contact : null;

        // A warning waits for the operator to set its channel up. A first message would only be late by then.
        var notices = contact
            .Routes(context)
            .Where(route => text.Kind != NoticeKind.Enrolled || route.Channel.SettingsFault(route.Address) is null)
            .Select(route => new Outgoing(
                new(
                    "msg_" + Convert.ToHexStringLower(context.NextRandomBytes()[..16]),
                    record.Chain.Address,
                    text.Kind,
                    route.Channel.Name,
                    route.Address,
                    text.Title,
                    record.Kind.IsEnforced ? text.Lines : [.. text.Lines, IncidentWords.NothingEnforced],
                    token,
                    context.Now
                )
            ));
        return record with
        {
            Mail = mail with
            {
                Notices = [.. mail.Notices.Concat(notices).TakeLast(MaxOutbox)],
                Links = token is null
                    ? links
                    : [.. links.TakeLast(MaxLinks - 1), new(Digest(token), context.Now + LinkLifetime, unproven)],
                Recent = recent.Add(new(text.Topic, context.Now)),
            },
        };
    }

    public static bool AcceptsLink(this AccountRecord record, string token, DateTimeOffset now) =>
        record.Mail.Links.Any(link => link.Hash == Digest(token) && now <= link.Expiry);

    public static AccountRecord LeaseNotice(this AccountRecord record, string id, RuleContext context, out bool leased)
    {
        leased = record.Mail.Notices.Any(outgoing => outgoing.Notice.Id == id && outgoing.NotBefore <= context.Now);
        return leased ? record.Update(id, outgoing => outgoing with { NotBefore = context.Now + Lease }) : record;
    }

    /// <summary>
    /// After a failure the pause doubles, from a second to ten minutes. A notice is dropped once its link has expired.
    /// </summary>
    public static AccountRecord ReportDelivery(
        this AccountRecord record,
        string id,
        string? failure,
        RuleContext context
    ) =>
        failure is null
        || record.Mail.Notices.Any(outgoing =>
            outgoing.Notice.Id == id && context.Now > outgoing.Notice.At + LinkLifetime
        )
            ? record with
            {
                Mail = record.Mail with
                {
                    Notices = record.Mail.Notices.RemoveAll(outgoing => outgoing.Notice.Id == id),
                },
            }
            : record.Update(id, outgoing =>
                outgoing with
                {
                    Failures = outgoing.Failures + 1,
                    LastFailure = failure,
                    NotBefore = context.Now + TimeSpan.FromSeconds(Math.Min(Math.Pow(2, outgoing.Failures), 600)),
                }
            );

    private static AccountRecord Update(this AccountRecord record, string id, Func<Outgoing, Outgoing> change) =>
        record with
        {
            Mail = record.Mail with
            {
                Notices = record.Mail.Notices.ConvertAll(outgoing =>
                    outgoing.Notice.Id == id ? change(outgoing) : outgoing
                ),
            },
        };

    private static string Digest(string token) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));
}
