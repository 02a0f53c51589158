using System.Collections.Concurrent;
using System.Diagnostics;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Silo.Channels.Email;
using Guardian.Silo.Delivery;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Bench.Nodes;

/// <summary>Notes when each question is on the bus, and takes the place of a mail server at its far end.</summary>
internal sealed class Mailbox : INoticeChannel
{
    private readonly ConcurrentDictionary<Address, long> asked = [];

    public string Name => EmailChannel.ChannelName;

    public string? AddressIn(Contact contact) => contact.Email;

    /// <summary>When the bus took each account's "was this you?", by <see cref="Stopwatch"/>.</summary>
    public IReadOnlyDictionary<Address, long> Asked => asked;

    public void AddTo(IServiceCollection services) =>
        services
            .AddSingleton<INoticeChannel>(this)
            .AddSingleton<INoticeBus>(provider => new TimedBus(
                ActivatorUtilities.CreateInstance<NoticeBus>(provider),
                asked
            ));

    public Task SendAsync(Notice notice, Uri? link, CancellationToken cancellation) => Task.CompletedTask;

    private sealed class TimedBus(NoticeBus bus, ConcurrentDictionary<Address, long> asked) : INoticeBus
    {
        public async Task PublishAsync(Notice notice, CancellationToken cancellation)
        {
            await bus.PublishAsync(notice, cancellation);
            if (notice.Kind == NoticeKind.WasThisYou)
                asked.TryAdd(notice.Account, Stopwatch.GetTimestamp());
        }
    }
}
