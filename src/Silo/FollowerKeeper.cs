using Guardian.Grains;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Guardian.Silo;

/// <summary>Calls the follower now and then, so that Orleans starts it again whenever it has stopped.</summary>
internal sealed partial class FollowerKeeper(IGrainFactory grains, ILogger<FollowerKeeper> logger) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(5));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await grains.Follower().GetCursorAsync().WaitAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogDown(error.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "The follower is not running: {Cause}")]
    private partial void LogDown(string cause);
}
