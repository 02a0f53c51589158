using System.Security.Cryptography.X509Certificates;

namespace Guardian.Client;

/// <summary>Where a backend's cluster is, and how the backend proves who it is.</summary>
public sealed class GuardianClientOptions
{
    /// <summary>
    /// Each as <c>host:port</c>; by default <c>127.0.0.1:30000</c>. A name stands for all its addresses and is looked
    /// up again every few seconds, so a headless Kubernetes service will do.
    /// </summary>
    public IList<string> Gateways { get; set; } = [];

    /// <summary>As <c>guardian tenant add</c> printed it.</summary>
    public string? ApiKey { get; set; }

    /// <summary>The backend's client certificate, with its key. Only a gateway on loopback can do without.</summary>
    public X509Certificate2? Certificate { get; set; }

    /// <summary>The cluster's own certificate authority. No other is trusted.</summary>
    public X509Certificate2Collection Authority { get; set; } = [];

    /// <summary>How long a call is tried again while the cluster is out of reach; by default 90 s.</summary>
    public TimeSpan Patience { get; set; } = TimeSpan.FromSeconds(90);
}
