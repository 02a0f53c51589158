using System.Net;
using System.Security.Cryptography.X509Certificates;
using Guardian.Grains;
using Guardian.Grains.Guardians;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Network;
using Guardian.Silo.Channels;
using Guardian.Silo.Storage;
using Guardian.Silo.Telemetry;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;
using PublicKey = Guardian.Starknet.PublicKey;

namespace Guardian.Silo;

/// <summary>All that a node needs, with its keys unlocked.</summary>
/// <param name="Identity">
/// Signs this node's requests to peers, and votes for the accounts that name it as a guardian.
/// </param>
internal sealed record NodeSettings(RpcClient Chain, DatabaseSettings Database, IVoteSigner Identity, FeePayer Payer)
{
    /// <summary>Further guardians in this same process. They are not independent, so this is for trials only.</summary>
    public IReadOnlyList<IVoteSigner> HostedGuardians { get; init; } = [];

    /// <summary>Share the relaying with <see cref="Payer"/>, and stand in for one that cannot pay.</summary>
    public IReadOnlyList<FeePayer> FurtherPayers { get; init; } = [];

    public RelayOptions Relaying { get; init; } = new();

    /// <summary>
    /// Tells the follower of new blocks at once. Without it, or while it is down, the follower polls.
    /// </summary>
    public Uri? ChainSocket { get; init; }

    /// <summary>Where pages and the guardian protocol are served. Port zero takes any free one.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 8640);

    /// <summary>Serves HTTPS. Without it, a proxy in front must.</summary>
    public X509Certificate2? Certificate { get; init; }

    /// <summary>Where users reach the pages. By default localhost, at the port listened on.</summary>
    public Uri? PublicUrl { get; init; }

    /// <summary>Where Orleans listens, and where other silos and backends reach it.</summary>
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    public int SiloPort { get; init; } = 11111;

    public int GatewayPort { get; init; } = WireFormat.DefaultGatewayPort;

    /// <summary>Without it, silos and clients talk in the clear, which is for one silo on loopback only.</summary>
    public ClusterTls? ClusterTls { get; init; }

    /// <summary>The networks of the proxies whose X-Forwarded-For is believed.</summary>
    public IReadOnlyList<IPNetwork> Proxies { get; init; } = [];

    /// <summary>What users are shown as this node's guardian. By default the host of <see cref="PublicUrl"/>.</summary>
    public string? Name { get; init; }

    /// <summary>The block explorer that pages and messages link to.</summary>
    public Uri? Explorer { get; init; }

    /// <summary>The hash of the operator's own build of the account class, which the node knows beside those that it ships.</summary>
    public Felt? AccountClass { get; init; }

    public Display Display
    {
        get
        {
            var names = Peers.DistinctBy(peer => peer.Key).ToDictionary(peer => peer.Key, peer => peer.Name);
            names[Identity.Key] = Name ?? PublicUrl?.IdnHost ?? "Guardian 1";
            foreach (var (index, hosted) in HostedGuardians.Index())
                names[hosted.Key] = $"Guardian {index + 2}";
            return new(names, Explorer);
        }
    }

    public IReadOnlyList<Peer> Peers { get; init; } = [];

    /// <summary>The channels that the operator has set up.</summary>
    public IReadOnlyList<ChannelFactory> Channels { get; init; } = [];

    /// <summary>Without it, the bus is in memory.</summary>
    public RabbitMqSettings? RabbitMq { get; init; }

    public Timing Timing { get; init; } = new();

    /// <summary>Between two probes of another silo. One that misses three in a row is voted out.</summary>
    public TimeSpan Probe { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>How long a node that is stopping still serves, while proxies and backends turn to the others.</summary>
    public TimeSpan Drain { get; init; }

    /// <summary>Whether a chain out of reach at start is an outage to sit out, rather than a wrong setting.</summary>
    public bool StartsWithoutChain { get; init; }

    public MonitoringSettings Monitoring { get; init; } = new();

    public Action<ILoggingBuilder>? Logging { get; init; }
}

/// <summary>Mutual TLS for every Orleans connection.</summary>
/// <param name="Certificate">The silos' own, with its key, good for both server and client authentication.</param>
/// <param name="Authority">Issued it, and the wallet backends' too, which are for client authentication only.</param>
internal sealed record ClusterTls(X509Certificate2 Certificate, X509Certificate2Collection Authority);

/// <summary>Another operator's node.</summary>
/// <param name="Url">Where its guardian protocol is served. A wallet's node has none.</param>
/// <param name="PageUrl">Where users reach its pages.</param>
internal sealed record Peer(string Name, PublicKey Key, Uri? Url, Uri? PageUrl);

/// <summary>Keeps a password out of whatever prints the settings.</summary>
internal sealed class Secret(string value)
{
    public string Reveal() => value;

    public override string ToString() => "***";
}

internal sealed record RabbitMqSettings(Uri Url, string User, Secret Password)
{
    /// <summary>The issuer of the broker's certificate. Without it, the system's are trusted.</summary>
    public X509Certificate2Collection? Authority { get; init; }
}
