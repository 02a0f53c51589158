using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Words;

namespace Guardian.Grains.Accounts.Rules;

/// <summary>The outbox: a notice stays in it until its channel reports that it was delivered.</summary>
internal static class Messages
{
    private const int MaxAnHour = 3,
        MaxRequestsAnHour = 12,
        MaxLinks = 64,
        MaxOutbox = 200;

    private static readonly TimeSpan LinkLifetime = TimeSpan.FromDays(7);

    /// <summary>Longer than any channel's timeout. A consumer that dies holds a notice for this long.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(30);

    /// <summary>Sends what only the wallet's node sends.</summary>
    public static AccountRecord Notify(this AccountRecord record, NoticeText text, Moment moment, Contact? to = null) =>
        record.StandbyRank is null ? record.Post(text, moment, to) : record;

    /// <summary>Sends at most a few of one topic an hour, so that a thief cannot bury the one that matters.</summary>
    public static AccountRecord Post(this AccountRecord record, NoticeText text, Moment moment, Contact? to = null)
    {
        var mail = record.Mail;
        var recent = mail.Recent.RemoveAll(sent => sent.At < moment.Now - TimeSpan.FromHours(1));
        var limit = text.Kind == NoticeKind.AnswerNeeded ? MaxRequestsAnHour : MaxAnHour;
        if (
            (to ?? record.Contact?.Contact) is not { } contact
            || recent.Count(sent => sent.Topic == text.Topic) >= limit
        )
        {
            return record;
        }

        var token = text.Kind == NoticeKind.ContactChanged ? null : Base64Url.EncodeToString(moment.NextSecret());
        var links = mail.Links.RemoveAll(link => link.Expiry < moment.Now);
        var unproven = record.Contact is null ? contact : null;
        (Channel Channel, string? To)[] addresses =
        [
            (Channel.Email, contact.Email),
            (Channel.Webhook, contact.Webhook),
        ];
        var notices = addresses
            .Where(address => address.To is not null)
            .Select(address => new Outgoing(
                new(
                    "msg_" + Convert.ToHexStringLower(moment.NextSecret()[..16]),
                    record.Chain.Address,
                    text.Kind,
                    address.Channel,
                    address.To!,
                    text.Title,
                    record.WatchOnly ? [.. text.Lines, IncidentWords.NothingEnforced] : text.Lines,
                    token,
                    moment.Now
                )
            ));
        return record with
        {
            Mail = mail with
            {
                Outbox = [.. mail.Outbox.Concat(notices).TakeLast(MaxOutbox)],
                Links = token is null
                    ? links
                    : [.. links.TakeLast(MaxLinks - 1), new(Digest(token), moment.Now + LinkLifetime, unproven)],
                Recent = recent.Add(new(text.Topic, moment.Now)),
            },
        };
    }

    public static bool Admits(this AccountRecord record, string token, DateTimeOffset now) =>
        record.Mail.Links.Any(link => link.Hash == Digest(token) && now <= link.Expiry);

    public static AccountRecord Claim(this AccountRecord record, string id, Moment moment, out bool claimed)
    {
        claimed = record.Mail.Outbox.Any(outgoing => outgoing.Notice.Id == id && outgoing.NotBefore <= moment.Now);
        return claimed ? record.Update(id, outgoing => outgoing with { NotBefore = moment.Now + Lease }) : record;
    }

    /// <summary>
    /// After a failure the pause doubles, from a second to ten minutes. It is given up when its link expires.
    /// </summary>
    public static AccountRecord Report(this AccountRecord record, string id, string? failure, Moment moment) =>
        failure is null
        || record.Mail.Outbox.Any(outgoing =>
            outgoing.Notice.Id == id && moment.Now > outgoing.Notice.At + LinkLifetime
        )
            ? record with
            {
                Mail = record.Mail with { Outbox = record.Mail.Outbox.RemoveAll(outgoing => outgoing.Notice.Id == id) },
            }
            : record.Update(id, outgoing =>
                outgoing with
                {
                    Failures = outgoing.Failures + 1,
                    LastFailure = failure,
                    NotBefore = moment.Now + TimeSpan.FromSeconds(Math.Min(Math.Pow(2, outgoing.Failures), 600)),
                }
            );

    private static AccountRecord Update(this AccountRecord record, string id, Func<Outgoing, Outgoing> change) =>
        record with
        {
            Mail = record.Mail with
            {
                Outbox = record.Mail.Outbox.ConvertAll(outgoing =>
                    outgoing.Notice.Id == id ? change(outgoing) : outgoing
                ),
            },
        };

    private static string Digest(string token) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));
}
