using System.Net;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using MailKit;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;

namespace Guardian.Silo.Channels.Email;

/// <summary>Mail, in text and HTML. Anywhere but on loopback it needs TLS, since the link is a secret.</summary>
internal sealed class EmailChannel(EmailSettings settings) : INoticeChannel
{
    public const string ChannelName = "email";

    private const int ImplicitTlsPort = 465;

    public static ChannelType Type { get; } =
        new("email", typeof(EmailSection), new(ChannelName, contact => contact.Email));

    public string Name => ChannelName;

    public string? AddressIn(Contact contact) => contact.Email;

    public async Task SendAsync(Notice notice, Uri? link, CancellationToken cancellation)
    {
        var isLocal =
            settings.Host == "localhost"
            || (IPAddress.TryParse(settings.Host, out var address) && IPAddress.IsLoopback(address));
        var security =
            settings.Port == ImplicitTlsPort ? SecureSocketOptions.SslOnConnect
            : isLocal ? SecureSocketOptions.None
            : SecureSocketOptions.StartTls;

        using var message = Compose(notice, link);
        using var client = new SmtpClient();
        try
        {
            await client.ConnectAsync(settings.Host, settings.Port, security, cancellation);
            if (settings.User is not null)
                await client.AuthenticateAsync(settings.User, settings.Password?.Reveal() ?? "", cancellation);
            await client.SendAsync(message, cancellation);
            await client.DisconnectAsync(quit: true, cancellation);
        }
        catch (Exception error)
            when (error
                    is CommandException
                        or ProtocolException
                        or SslHandshakeException
                        or AuthenticationException
                        or ServiceNotAuthenticatedException
                        or NotSupportedException
            )
        {
            // These are the mail server's doing, and no bug of ours.
            throw new IOException(error.Message);
        }
    }

    private MimeMessage Compose(Notice notice, Uri? link)
    {
        var from = MailboxAddress.Parse(settings.From);
        var button = link is null
            ? ""
            : $"""
                <p><a href="{WebUtility.HtmlEncode(
                    link.AbsoluteUri
                )}" style="display:inline-block;padding:14px 22px;border-radius:10px;background:#1d4ed8;color:#fff;font-weight:600;text-decoration:none">Open your account's page</a></p>
                """;
        var body = new BodyBuilder
        {
            TextBody = string.Join("\n\n", [notice.Title, .. notice.Lines, link?.AbsoluteUri]).TrimEnd() + "\n",
            HtmlBody = $"""
                <!doctype html>
                <html lang="en"><body style="font:16px/1.5 system-ui,sans-serif;max-width:36em;overflow-wrap:anywhere">
                <h1 style="font-size:22px">{WebUtility.HtmlEncode(notice.Title)}</h1>
                {string.Concat(notice.Lines.Select(line => $"<p>{WebUtility.HtmlEncode(line)}</p>"))}
                {button}
                </body></html>
                """,
        };

        // Mailboxes drop a second copy with the same Message-Id.
        return new([from], [MailboxAddress.Parse(notice.To)], notice.Title, body.ToMessageBody())
        {
            MessageId = $"{notice.Id}@{from.Domain}",
            Date = notice.At,
            Headers = { { "Auto-Submitted", "auto-generated" } },
        };
    }
}
