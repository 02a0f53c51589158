using System.Net.Mail;
using Guardian.Silo.Settings;

namespace Guardian.Silo.Channels.Email;

internal sealed record EmailSection(string Host, string From, int Port = 587, string? User = null) : IChannelSection
{
    public ChannelFactory Configure(SettingChecks check, NodeSecrets secrets)
    {
        var settings = new EmailSettings(
            Uri.CheckHostName(Host) != UriHostNameType.Unknown ? Host : throw check.Wrong("email.host", "a host name"),
            check.Port("email.port", Port),
            MailAddress.TryCreate(From, out _) ? From : throw check.Wrong("email.from", "an email address"),
            User,
            User is null ? null : new(secrets.Needed("GUARDIAN_SMTP_PASSWORD", "email.user is set"))
        );
        return _ => new EmailChannel(settings);
    }
}

internal sealed record EmailSettings(string Host, int Port, string From, string? User = null, Secret? Password = null);
