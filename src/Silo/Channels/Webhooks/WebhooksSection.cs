using Guardian.Silo.Settings;

namespace Guardian.Silo.Channels.Webhooks;

internal sealed record WebhooksSection(bool AllowPrivateAddresses = false) : IChannelSection
{
    public ChannelFactory Configure(SettingChecks check, NodeSecrets secrets)
    {
        var settings = new WebhookSettings(WebhookSecrets.Read(secrets, "webhooks is set"), AllowPrivateAddresses);
        return clock => new WebhookChannel(settings, clock);
    }
}

/// <param name="Secret">A Standard Webhooks secret: whsec_ and base64.</param>
internal sealed record WebhookSettings(Secret Secret, bool AllowPrivateAddresses = false);
