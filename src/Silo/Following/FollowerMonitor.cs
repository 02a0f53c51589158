using Guardian.Grains;
using Guardian.Grains.Following;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Guardian.Silo.Following;

/// <summary>
/// Says when the node is behind the chain, in the log and as a health check. Its calls also make Orleans start the
/// follower again whenever it has stopped.
/// </summary>
internal sealed partial class FollowerMonitor(
    IGrainFactory grains,
    Timing timing,
    TimeProvider clock,
    ILogger<FollowerMonitor> logger
) : BackgroundService, IHealthCheck
{
    /// <summary>As the follower last gave it.</summary>
    public FollowerProgress? Progress { get; private set; }

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken
    ) =>
        await AlarmAsync(cancellationToken) is { } alarm
            ? HealthCheckResult.Unhealthy(alarm)
            : HealthCheckResult.Healthy();

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(Math.Min(5, 5 * timing.Poll.TotalSeconds)));
        DateTimeOffset? logged = null;
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            var (alarm, now) = (await AlarmAsync(stoppingToken), clock.GetUtcNow());
            if (alarm is null && logged is not null)
            {
                LogCaughtUp();
                logged = null;
            }
            else if (alarm is not null && !(now < logged + TimeSpan.FromMinutes(1)))
            {
                LogBehind(alarm);
                logged = now;
            }
        }
    }

    private async Task<string?> AlarmAsync(CancellationToken cancellation)
    {
        try
        {
            Progress = await grains.Follower().GetProgressAsync().WaitAsync(cancellation);
            return await grains.Follower().GetAlarmAsync().WaitAsync(cancellation);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            logger.LogIfUnexpected(error, "asking the follower for its progress");
            return $"The follower is not running: {error.Message}";
        }
    }

    [LoggerMessage(LogLevel.Error, "This node is behind the chain, and may warn users late. {Alarm}")]
    private partial void LogBehind(string alarm);

    [LoggerMessage(LogLevel.Information, "This node has caught up with the chain")]
    private partial void LogCaughtUp();
}
