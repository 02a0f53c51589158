using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Guardian.Protocol.Input;
using Guardian.Silo.Telemetry;

namespace Guardian.Silo.Settings;

/// <summary>Checks the settings that put a node on a network: its addresses, certificates and monitoring.</summary>
internal sealed class ClusterReader(string path, NodeConfig config, Func<string, string?> variable)
{
    private const string AddressVariable = "GUARDIAN_ADDRESS";
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1",
        ClientAuthentication = "1.3.6.1.5.5.7.3.2";
    private const int MaxProxies = 64;

    private readonly SettingChecks check = new(path);

    /// <summary>Silos share one file of settings, so the variable, which is each one's own, comes first.</summary>
    public IPAddress Address()
    {
        var (name, text) = variable(AddressVariable)?.Trim() is { Length: > 0 } given
            ? (AddressVariable, given)
            : ("address", config.Address ?? "127.0.0.1");
        return
            IPAddress.TryParse(text, out var address)
            && IsSpeltOut(text, address)
            && !address.Equals(IPAddress.Any)
            && !address.Equals(IPAddress.IPv6Any)
            ? address
            : throw check.Wrong(name, "the IP address at which other silos and backends reach this one");
    }

    public IPEndPoint Endpoint(string setting, string text) =>
        text is [':', ..] && ushort.TryParse(text[1..], out var port) ? new(Address(), port)
        : IPEndPoint.TryParse(text, out var endpoint) && text.Contains(':') ? endpoint
        : throw check.Wrong(
            setting,
            "an IP address and a port, such as 127.0.0.1:8640, or :8640 for that port of address"
        );

    public List<IPNetwork> Proxies() =>
        config.Proxies is { Count: > MaxProxies }
            ? throw check.Wrong("proxies", $"at most {MaxProxies}")
            :
            [
                .. (config.Proxies ?? []).Select(
                    (text, index) =>
                        Network(text)
                        ?? throw check.Wrong($"proxies[{index}]", "an IP address, or a network such as 10.0.0.0/8")
                ),
            ];

    public ClusterTls? Tls()
    {
        if (config.ClusterTls is not { } files)
        {
            var why =
                config.Postgres is not null ? "postgres is set"
                : !IPAddress.IsLoopback(Address()) ? "address is not on loopback"
                : null;
            return why is null || config.Development == true
                ? null
                : throw new InputException(
                    $"{path}: {why}, so cluster_tls is needed. Only a node with development set to true does without."
                );
        }

        var certificate = Certificate("cluster_tls", files.Certificate, files.Key);
        var authority = check.Authority("cluster_tls.authority", files.Authority);

        // Each of these would otherwise show only as silos that never find each other.
        var purposes = certificate
            .Extensions.OfType<X509EnhancedKeyUsageExtension>()
            .SelectMany(usages => usages.EnhancedKeyUsages.Cast<Oid>())
            .Select(usage => usage.Value)
            .ToList();
        if (!purposes.Contains(ServerAuthentication) || !purposes.Contains(ClientAuthentication))
            throw check.Wrong("cluster_tls.certificate", "for both server and client authentication");
        using var chain = new X509Chain();
        (chain.ChainPolicy.TrustMode, chain.ChainPolicy.RevocationMode, chain.ChainPolicy.DisableCertificateDownloads) =
            (X509ChainTrustMode.CustomRootTrust, X509RevocationMode.NoCheck, true);
        chain.ChainPolicy.CustomTrustStore.AddRange(authority);
        return chain.Build(certificate)
            ? new(certificate, authority)
            : throw check.Wrong(
                "cluster_tls.certificate",
                $"in date, and issued by cluster_tls.authority ({chain.ChainStatus[0].StatusInformation.Trim()})"
            );
    }

    public X509Certificate2 Certificate(string setting, string certificate, string key)
    {
        try
        {
            return X509Certificate2.CreateFromPemFile(
                check.Existing($"{setting}.certificate", certificate),
                check.Existing($"{setting}.key", key)
            );
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw check.Wrong(setting, "a PEM certificate and its unencrypted PEM key");
        }
    }

    public MonitoringSettings Monitoring(NodeSecrets secrets)
    {
        var section = config.Monitoring ?? new();
        if (section.Logs.ToLowerInvariant() is not ("text" or "json"))
            throw check.Wrong("monitoring.logs", "text or json");
        var headers = section.Otlp is null ? null : secrets.Find("GUARDIAN_OTLP_HEADERS");
        if (headers?.Split(',').Any(header => header.IndexOf('=') < 1) == true)
            throw new InputException("GUARDIAN_OTLP_HEADERS must be name=value, with commas between several.");
        return new()
        {
            Listen = section.Listen is null ? null : Endpoint("monitoring.listen", section.Listen),
            Otlp =
                section.Otlp is null ? null
                : Uri.TryCreate(section.Otlp.TrimEnd('/') + "/", UriKind.Absolute, out var url)
                && url is { Scheme: "http" or "https", UserInfo: "", Query: "" }
                    ? url
                : throw check.Wrong("monitoring.otlp", "an http or https URL, such as http://collector:4318"),
            OtlpHeaders = headers is null ? null : new(headers),
            TraceShare = section.TraceShare is >= 0 and <= 1
                ? section.TraceShare
                : throw check.Wrong("monitoring.trace_share", "from 0 to 1"),
        };
    }

    // The parser also takes "10" and "010.1", as addresses that nobody meant.
    private static bool IsSpeltOut(string text, IPAddress address) => text.Contains(':') || text == address.ToString();

    private static IPNetwork? Network(string text) =>
        !IPAddress.TryParse(text.Split('/')[0], out var address) || !IsSpeltOut(text.Split('/')[0], address) ? null
        : !text.Contains('/') ? new(address, 8 * address.GetAddressBytes().Length)
        : IPNetwork.TryParse(text, out var network) ? network
        : null;
}
