using Guardian.Protocol.Accounts;

namespace Guardian.Grains.Notices;

/// <summary>A way to reach users. The outbox, the bus, retries, links and metrics are shared by all channels.</summary>
internal interface INoticeChannel
{
    /// <summary>In lower case. It is stored with each notice and names a queue, so it never changes.</summary>
    string Name { get; }

    /// <summary>The user's address on this channel; null when the contact has none.</summary>
    string? AddressIn(Contact contact);

    /// <summary>Why no node could ever send to this address, so that it is refused; null for a good one.</summary>
    string? AddressFault(string address) => null;

    /// <summary>Why this node cannot send to it with its present settings; null when it can.</summary>
    string? SettingsFault(string address) => null;

    /// <summary>Tries the settings without sending anything, and throws if they do not work.</summary>
    Task CheckAsync(CancellationToken cancellation) => Task.CompletedTask;

    /// <summary>Returns once the other side has accepted the notice, and throws otherwise.</summary>
    /// <param name="link">The account's page; null for a notice that has none.</param>
    Task SendAsync(Notice notice, Uri? link, CancellationToken cancellation);
}

/// <summary>The node's channels. Of two that are registered under one name, the later is used.</summary>
internal sealed class NoticeChannels(IEnumerable<INoticeChannel> registered)
{
    public IReadOnlyList<INoticeChannel> All { get; } =
    [.. registered.GroupBy(channel => channel.Name, (_, same) => same.Last())];

    public INoticeChannel? Find(string name) => All.FirstOrDefault(channel => channel.Name == name);
}
