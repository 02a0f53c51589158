using System.Security.Cryptography.X509Certificates;
using Guardian.Silo.Settings;
using MimeKit;

namespace Guardian.Silo.Channels.Email;

internal sealed record EmailSection(
    string Host,
    string From,
    int Port = 587,
    string? User = null,
    string? Authority = null
) : IChannelSection
{
    public ChannelFactory Configure(SettingChecks check, NodeSecrets secrets)
    {
        var settings = new EmailSettings(
            Uri.CheckHostName(Host) != UriHostNameType.Unknown ? Host : throw check.Wrong("email.host", "a host name"),
            check.Port("email.port", Port),
            MailboxAddress.TryParse(From, out var from) && from.Domain.Length > 0
                ? From
                : throw check.Wrong("email.from", "an email address"),
            User,
            User is null ? null : new(secrets.Needed("GUARDIAN_SMTP_PASSWORD", "email.user is set"))
        )
        {
            Authority = Authority is null ? null : check.Authority("email.authority", Authority),
        };
        return _ => new EmailChannel(settings);
    }
}

internal sealed record EmailSettings(string Host, int Port, string From, string? User = null, Secret? Password = null)
{
    /// <summary>The issuer of the server's certificate, trusted in place of the system's. It turns TLS on for loopback too.</summary>
    public X509Certificate2Collection? Authority { get; init; }
}
