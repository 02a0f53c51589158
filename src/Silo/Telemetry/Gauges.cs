using System.Diagnostics.Metrics;
using System.Security.Cryptography.X509Certificates;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Silo.Following;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Guardian.Silo.Telemetry;

/// <summary>Gauges of the values that the silo last saw, so that a scrape waits for no grain and no network.</summary>
internal sealed class Gauges : IHealthCheckPublisher
{
    private volatile HealthReport? health;

    public Gauges(
        IMeterFactory meters,
        NodeSettings settings,
        FollowerMonitor follower,
        PayerAlarm alarm,
        IReadOnlyList<FeePayer> payers,
        IClusterMembershipService membership,
        NodeMetrics counters,
        NoticeChannels channels,
        TimeProvider clock
    )
    {
        var meter = meters.Create(NodeMetrics.Name);
        counters.StartAtZero(settings.Peers, channels);
        Gauge("healthy", null, "1 while a health check passes, and else 0.", () =>
            health?.Entries.Select(check => Of(check.Value.Status == HealthStatus.Healthy ? 1 : 0, "check", check.Key))
        );
        Gauge("chain.lag_blocks", null, "Blocks that some account has yet to take in.", () =>
            follower.Progress is { } progress ? [new(progress.Lag)] : null
        );
        Gauge("chain.block_age", "s", "The age of the last block read.", () =>
            follower.Progress?.BlockTime is { } time ? [new((clock.GetUtcNow() - time).TotalSeconds)] : null
        );
        Gauge("payer.balance_strk", null, "What a fee payer holds.", () =>
            alarm.Balances.Select(balance => Of(Strk(balance.Value), "payer", $"{balance.Key}"))
        );
        Gauge("payer.low_balance_strk", null, "The balance below which a fee payer is low.", () =>
            payers.Select(payer => Of(Strk(payer.LowBalance), "payer", $"{payer.Account.Address}"))
        );
        Gauge("silos", null, "The active silos that this one knows of.", () =>
            [new(membership.CurrentSnapshot.Members.Values.Count(member => member.Status == SiloStatus.Active))]
        );
        Gauge("certificate.remaining", "s", "Until a certificate that was read at start expires.", () =>
            [.. Remaining("cluster_tls", settings.ClusterTls?.Certificate), .. Remaining("tls", settings.Certificate)]
        );

        void Gauge(string name, string? unit, string description, Func<IEnumerable<Measurement<double>>?> read) =>
            meter.CreateObservableGauge($"guardian.{name}", () => read() ?? [], unit, description);

        Measurement<double>[] Remaining(string setting, X509Certificate2? certificate) =>
            certificate is null
                ? []
                : [Of((certificate.NotAfter - clock.GetUtcNow()).TotalSeconds, "setting", setting)];
    }

    public Task PublishAsync(HealthReport report, CancellationToken cancellationToken)
    {
        health = report;
        return Task.CompletedTask;
    }

    private static double Strk(Amount fri) => (double)fri.ToBigInteger() / 1e18;

    private static Measurement<double> Of(double value, string label, string text) =>
        new(value, new KeyValuePair<string, object?>(label, text));
}
