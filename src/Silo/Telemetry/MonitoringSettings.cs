using System.Net;

namespace Guardian.Silo.Telemetry;

/// <summary>What a node tells its operator's tools. By default, nothing.</summary>
internal sealed record MonitoringSettings
{
    /// <summary>Where probes and Prometheus metrics are served.</summary>
    public IPEndPoint? Listen { get; init; }

    /// <summary>A collector that takes OTLP over HTTP, with a slash at the end.</summary>
    public Uri? Otlp { get; init; }

    /// <summary>What that collector needs to let the node in, as name=value, with commas between.</summary>
    public Secret? OtlpHeaders { get; init; }

    /// <summary>The share of traces that are sent.</summary>
    public double TraceShare { get; init; } = 0.1;
}
