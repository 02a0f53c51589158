using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Silo.Channels.Email;
using Guardian.Silo.Channels.Webhooks;
using Guardian.Silo.Settings;

namespace Guardian.Silo.Channels;

/// <summary>A channel that an operator can set up. A new one is a folder beside this file and a line in <see cref="All"/>.</summary>
/// <param name="Setting">The name of its section in guardian.json.</param>
/// <param name="SectionType">The <see cref="IChannelSection"/> that the section is read as.</param>
/// <param name="Unconfigured">Takes its place on a node that has no such section.</param>
internal sealed record ChannelType(string Setting, Type SectionType, UnconfiguredChannel Unconfigured)
{
    public static IReadOnlyList<ChannelType> All { get; } = [EmailChannel.Type, WebhookChannel.Type];
}

internal delegate INoticeChannel ChannelFactory(TimeProvider clock);

/// <summary>A channel's section of guardian.json, as the operator wrote it.</summary>
internal interface IChannelSection
{
    /// <summary>Checks the section and finds its secrets.</summary>
    /// <exception cref="Protocol.Input.InputException">A setting is wrong; the message names it.</exception>
    ChannelFactory Configure(SettingChecks check, NodeSecrets secrets);
}

/// <summary>Fails every notice, which then waits in the outbox until the operator has set the channel up.</summary>
internal sealed class UnconfiguredChannel(
    string name,
    Func<Contact, string?> addressIn,
    Func<string, string?>? addressFault = null
) : INoticeChannel
{
    public const string Failure = "This node has no settings for that channel.";

    public string Name => name;

    public string? AddressIn(Contact contact) => addressIn(contact);

    public string? AddressFault(string address) => addressFault?.Invoke(address);

    public string? SettingsFault(string address) => Failure;

    public Task SendAsync(Notice notice, Uri? link, CancellationToken cancellation) => throw new IOException(Failure);
}
