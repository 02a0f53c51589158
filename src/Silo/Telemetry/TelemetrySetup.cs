using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Guardian.Silo.Telemetry;

/// <summary>
/// OpenTelemetry's traces and metrics. Outgoing HTTP is left out of both: a Starknet node's URL may hold an API key,
/// and a webhook's a user's secret.
/// </summary>
internal static class TelemetrySetup
{
    private static readonly string[] Meters =
    [
        NodeMetrics.Name,
        "Microsoft.Orleans",
        "Microsoft.AspNetCore.Hosting",
        "Microsoft.AspNetCore.RateLimiting",
        "Npgsql",
        "System.Runtime",
    ];

    public static ISiloBuilder AddTelemetry(this ISiloBuilder silo, NodeSettings settings)
    {
        var monitoring = settings.Monitoring;
        silo.Services.AddMetrics().AddSingleton<NodeMetrics>();
        if (monitoring is { Listen: null, Otlp: null })
            return silo;

        silo.Services.AddSingleton<IHealthCheckPublisher, Gauges>()
            .Configure<HealthCheckPublisherOptions>(publishing =>
            {
                var period = TimeSpan.FromSeconds(Math.Min(10, settings.Timing.Reminder.TotalSeconds));
                (publishing.Delay, publishing.Period) = (period, period);
            });
        var telemetry = silo
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource.AddService(
                    "guardian",
                    serviceVersion: typeof(Node).Assembly.GetName().Version!.ToString(3),
                    serviceInstanceId: $"{Environment.MachineName}:{settings.SiloPort}"
                )
            )
            .WithMetrics(metrics =>
            {
                metrics.AddMeter(Meters);
                if (monitoring.Listen is not null)
                    metrics.AddPrometheusExporter(prometheus => prometheus.ScopeInfoEnabled = false);
                if (monitoring.Otlp is not null)
                    metrics.AddOtlpExporter(otlp => SetEndpoint(otlp, monitoring, "metrics"));
            });
        if (monitoring.Otlp is null)
            return silo;

        // The sampler ignores the caller's flag, which anyone can set.
        telemetry.WithTracing(traces =>
            traces
                .SetSampler(new TraceIdRatioBasedSampler(monitoring.TraceShare))
                .AddAspNetCoreInstrumentation(requests =>
                    requests.Filter = request => request.Connection.LocalPort != monitoring.Listen?.Port
                )
                .AddSource("Microsoft.Orleans.Application", "MassTransit", "Npgsql")
                .AddOtlpExporter(otlp => SetEndpoint(otlp, monitoring, "traces"))
        );
        return silo.AddActivityPropagation();
    }

    private static void SetEndpoint(OtlpExporterOptions otlp, MonitoringSettings monitoring, string signal) =>
        (otlp.Protocol, otlp.Endpoint, otlp.Headers) = (
            OtlpExportProtocol.HttpProtobuf,
            new(monitoring.Otlp!, $"v1/{signal}"),
            monitoring.OtlpHeaders?.Reveal()
        );
}
