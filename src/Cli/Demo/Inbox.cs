using System.Collections.Concurrent;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Silo.Channels.Email;

namespace Guardian.Cli.Demo;

internal sealed record Letter(Notice Notice, Uri? Link);

/// <summary>Takes the place of a mail server, as a consumer of the bus.</summary>
internal sealed class Inbox : INoticeChannel
{
    private readonly ConcurrentQueue<Letter> letters = [];

    public event Action<Letter>? Received;

    public string Name => EmailChannel.ChannelName;

    public string? AddressIn(Contact contact) => contact.Email;

    public string? AddressFault(string address) => EmailChannel.FaultOf(address);

    public IReadOnlyCollection<Letter> Letters => letters;

    public Task SendAsync(Notice notice, Uri? link, CancellationToken cancellation)
    {
        var letter = new Letter(notice, link);
        letters.Enqueue(letter);
        Received?.Invoke(letter);
        return Task.CompletedTask;
    }
}
