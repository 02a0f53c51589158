using Guardian.Grains;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Guardian.Silo.Following;

/// <summary>
/// Wakes the follower at each block that the node's WebSocket tells of. The follower polls all the same.
/// </summary>
internal sealed partial class HeadListener(NodeSettings settings, IGrainFactory grains, ILogger<HeadListener> logger)
    : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (settings.ChainSocket is not { } url)
            return;

        for (
            var failures = 0;
            ;
            await Task.Delay(TimeSpan.FromSeconds(Math.Min(Math.Pow(2, failures++), 30)), stoppingToken)
        )
        {
            try
            {
                await foreach (var _ in new HeadSubscription(url).ListenAsync(stoppingToken))
                {
                    await grains.Follower().WakeAsync();
                    failures = 0;
                }
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                if (failures == 0)
                    LogPolling(error.IfUnexpected(), error.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Polling until the WebSocket is back. {Cause}")]
    private partial void LogPolling(Exception? unexpected, string cause);
}
