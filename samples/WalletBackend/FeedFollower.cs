using Guardian.Client;

namespace WalletBackend;

/// <summary>Logs each event, where a wallet would update its app.</summary>
internal sealed partial class FeedFollower(IGuardianClient guardian, ILogger<FeedFollower> logger) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A real backend stores each id together with what it did about the event, and goes on from the last.
        await foreach (var next in guardian.FollowAsync(after: 0, stoppingToken))
            LogEvent(next.Id, next.Kind, next.Account);
    }

    [LoggerMessage(LogLevel.Information, "Event {Id}: {Kind} for {Account}")]
    private partial void LogEvent(long id, string kind, Guardian.Starknet.Address account);
}
