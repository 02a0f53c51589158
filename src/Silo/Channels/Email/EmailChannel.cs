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
        new("email", typeof(EmailSection), new(ChannelName, contact => contact.Email, FaultOf));

    public string Name => ChannelName;

    /// <summary>Asks the parser that sends, since others accept addresses that it does not.</summary>
    public static string? FaultOf(string address) =>
        MailboxAddress.TryParse(address, out var parsed) && parsed.Address == address
            ? null
            : "Mail cannot be sent to that address. Check it for a stray or doubled dot.";

    public string? AddressIn(Contact contact) => contact.Email;

    public string? AddressFault(string address) => FaultOf(address);

    public async Task SendAsync(Notice notice, Uri? link, CancellationToken cancellation)
    {
        using var message = Compose(notice, link);
        await WithServerAsync(client => client.SendAsync(message, cancellation), cancellation);
    }

    public Task CheckAsync(CancellationToken cancellation) =>
        WithServerAsync(client => client.NoOpAsync(cancellation), cancellation);

    private async Task WithServerAsync(Func<SmtpClient, Task> use, CancellationToken cancellation)
    {
        var isLocal =
            settings.Host == "localhost"
            || (IPAddress.TryParse(settings.Host, out var address) && IPAddress.IsLoopback(address));
        var security =
            settings.Port == ImplicitTlsPort ? SecureSocketOptions.SslOnConnect
            : isLocal && settings.Authority is null ? SecureSocketOptions.None
            : SecureSocketOptions.StartTls;

        // An online revocation check needs port 80, which a cluster's network policy rarely allows, and then no mail leaves.
        string? distrust = null;
        using var client = new SmtpClient { CheckCertificateRevocation = false };
        client.ServerCertificateValidationCallback = (_, _, chain, errors) =>
        {
            var accepted = ServerTrust.Accepts(chain, errors, settings.Authority);
            distrust = accepted
                ? null
                : string.Join(
                    ", ",
                    [errors.ToString(), .. chain?.ChainStatus.Select(status => status.Status.ToString()) ?? []]
                );
            return accepted;
        };
        try
        {
            await client.ConnectAsync(settings.Host, settings.Port, security, cancellation);
            if (settings.User is not null)
                await client.AuthenticateAsync(settings.User, settings.Password?.Reveal() ?? "", cancellation);
            await use(client);
            await client.DisconnectAsync(quit: true, cancellation);
        }
        catch (SslHandshakeException error)
        {
            // MailKit's own message is a page of possible causes, with the real one far down.
            throw new IOException(
                distrust is null
                    ? $"TLS with the mail server failed: {error.GetBaseException().Message}"
                    : $"The mail server's certificate is not trusted ({distrust}). See email.authority."
            );
        }
        catch (Exception error)
            when (error
                    is CommandException
                        or ProtocolException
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
