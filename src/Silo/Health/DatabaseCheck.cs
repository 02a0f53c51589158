using Guardian.Grains;
using Guardian.Silo.Storage;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Guardian.Silo.Health;

/// <summary>
/// Queries the database periodically. The health check returns the last result, since anyone may call it.
/// </summary>
internal sealed partial class DatabaseCheck(
    Database database,
    Timing timing,
    TimeProvider clock,
    ILogger<DatabaseCheck> logger
) : BackgroundService, IHealthCheck
{
    private volatile string? trouble;

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(trouble is { } cause ? HealthCheckResult.Unhealthy(cause) : HealthCheckResult.Healthy());

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(Math.Min(5, timing.Reminder.TotalSeconds)), clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            var now = await CheckAsync().WaitAsync(stoppingToken);
            if (now is not null && trouble is null)
                LogDown(now);
            else if (now is null && trouble is not null)
                LogBack();
            trouble = now;
        }
    }

    private async Task<string?> CheckAsync()
    {
        try
        {
            await database.ExecuteAsync("select 1 from migration limit 1");
            return null;
        }
        catch (Exception error)
        {
            logger.LogIfUnexpected(error, "checking the database");
            return error.GetBaseException().Message;
        }
    }

    [LoggerMessage(LogLevel.Error, "The database cannot be read, so nothing new is accepted: {Cause}")]
    private partial void LogDown(string cause);

    [LoggerMessage(LogLevel.Information, "The database is back")]
    private partial void LogBack();
}
