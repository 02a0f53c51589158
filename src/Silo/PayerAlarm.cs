using System.Collections.Concurrent;
using Guardian.Grains;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Tokens;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Guardian.Silo;

/// <summary>
/// Checks each fee payer periodically, so that the operator learns of one that cannot pay before a freeze needs it. The
/// health check returns the last result, since anyone may call it.
/// </summary>
internal sealed partial class PayerAlarm(
    IReadOnlyList<FeePayer> payers,
    IGrainFactory grains,
    Timing timing,
    TimeProvider clock,
    ILogger<PayerAlarm> logger
) : BackgroundService, IHealthCheck
{
    private volatile string[] troubles = [];

    /// <summary>Each payer's balance at the last check that succeeded.</summary>
    public ConcurrentDictionary<Address, Amount> Balances { get; } = [];

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) =>
        Task.FromResult(
            troubles is [_, ..] found
                ? HealthCheckResult.Unhealthy(string.Join(' ', found))
                : HealthCheckResult.Healthy()
        );

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(timing.Reminder, clock);
        do
        {
            var checks = await Task.WhenAll(payers.Select(payer => CheckAsync(payer, stoppingToken)));
            var found = checks.OfType<string>().ToArray();
            foreach (var trouble in found.Except(troubles))
                LogTrouble(trouble);
            troubles = found;
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private async Task<string?> CheckAsync(FeePayer payer, CancellationToken cancellation)
    {
        var address = payer.Account.Address;
        try
        {
            var rejection = await grains
                .GetGrain<IRelayerGrain>(address.ToString())
                .ResumeAsync()
                .WaitAsync(cancellation);
            var balance = Balances[address] = await payer.GetBalanceAsync(cancellation);
            return balance < payer.LowBalance
                ? $"The fee payer {address} holds {Token.Strk.Format(balance)}, which is below "
                    + $"{Token.Strk.Format(payer.LowBalance)}. Send it STRK."
                : rejection;
        }
        catch (Exception error)
        {
            cancellation.ThrowIfCancellationRequested();
            logger.LogIfUnexpected(error, "checking a fee payer");
            return $"The fee payer {address} could not be checked. {error.Message}";
        }
    }

    [LoggerMessage(LogLevel.Error, "{Trouble}")]
    private partial void LogTrouble(string trouble);
}
