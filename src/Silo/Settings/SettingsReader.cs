using System.Net;
using Guardian.Grains;
using Guardian.Grains.Guardians;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Input;
using Guardian.Starknet.Rpc;
using PublicKey = Guardian.Starknet.PublicKey;

namespace Guardian.Silo.Settings;

/// <summary>Checks a node's settings and gathers its secrets. Each error names the setting.</summary>
internal sealed class SettingsReader(string path, NodeConfig config, Func<string, string?> variable)
{
    private const int MaxPeers = 256;
    private const int MaxRpcUrls = 16;
    private const int MaxPayers = 64;

    private readonly SettingChecks check = new(path);
    private readonly NodeSecrets secrets = new(path, variable);
    private readonly ClusterReader cluster = new(path, config, variable);

    /// <summary>The chain of a cluster that names it. Its silos must be able to restart during an outage.</summary>
    public Felt? KnownChain => config.Postgres is null ? null : ChainId();

    public bool LogsJson => "json".Equals(config.Monitoring?.Logs, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Checks all that needs no key and no network, so that a mistake shows before a password is asked for.
    /// </summary>
    /// <returns>What completes the settings, given the node's key, each relayer's, and the chain's id.</returns>
    public (RpcClient Chain, Func<PrivateKey, IReadOnlyList<PrivateKey>, Felt, NodeSettings> Complete) Check()
    {
        var chain = RpcClient.Over(RpcUrls(), new() { ChainId = ChainId() });
        var payers = Payers(chain);
        var relaying = config.RelayBudgetStrk is { } budget
            ? new RelayOptions { DailyBudget = Strk("relay_budget_strk", budget) }
            : new();
        var listen = cluster.Endpoint("listen", config.Listen);
        var publicUrl = config.PublicUrl is null ? null : check.Url("public_url", config.PublicUrl);
        if (publicUrl is null && !IPAddress.IsLoopback(listen.Address))
            throw check.Wrong("public_url", "set when the node listens beyond loopback");

        if (config.Name is { Length: 0 or > 64 })
            throw check.Wrong("name", "1 to 64 characters");
        var explorer = config.Explorer is null or "" ? null : check.Url("explorer", config.Explorer);
        var socket =
            config.RpcSocket is null ? null
            : Uri.TryCreate(config.RpcSocket, UriKind.Absolute, out var given) && given.Scheme is "ws" or "wss" ? given
            : throw check.Wrong("rpc_socket", "a ws or wss URL");

        var database = DatabaseReader.Read(path, config, secrets);
        var timing = config.Timing ?? new();
        var (peers, rabbit) = (Peers(), RabbitMq());
        var channels = config.Channels.Select(section => section.Configure(check, secrets)).ToList();
        var certificate = config.Tls is { } tls ? cluster.Certificate("tls", tls.Certificate, tls.Key) : null;
        var (address, clusterTls, proxies) = (cluster.Address(), cluster.Tls(), cluster.Proxies());
        var monitoring = cluster.Monitoring(secrets);
        var probe = check.Seconds("timing.probe_seconds", timing.ProbeSeconds, 0.5, 30);
        var drain = check.Seconds("timing.drain_seconds", timing.DrainSeconds, 0, 60);
        var (siloPort, gatewayPort) = (
            check.Port("silo_port", config.SiloPort ?? 11111),
            check.Port("gateway_port", config.GatewayPort ?? 30000)
        );
        var times = new Timing
        {
            Poll = check.Seconds("timing.poll_seconds", timing.PollSeconds, 0.01, 60),
            Reminder = check.Seconds("timing.reminder_seconds", timing.ReminderSeconds, 1, 300),
            Standby = check.Seconds("timing.standby_seconds", timing.StandbySeconds, 0, 3600),
            MaxBlockAge =
                timing.MaxBlockAgeSeconds == 0
                    ? null
                    : check.Seconds("timing.max_block_age_seconds", timing.MaxBlockAgeSeconds, 10, 86400),
        };
        return (chain, (key, relayerKeys, chainId) => new(
                chain,
                database,
                new KeySigner(key),
                payers[0](relayerKeys[0], chainId)
            )
            {
                FurtherPayers = [.. payers.Zip(relayerKeys, (payer, relayerKey) => payer(relayerKey, chainId)).Skip(1)],
                Relaying = relaying,
                ChainSocket = socket,
                Listen = listen,
                Certificate = certificate,
                PublicUrl = publicUrl,
                Name = config.Name,
                Explorer = config.Explorer is null ? DefaultExplorer(chainId) : explorer,
                AccountClass =
                    config.AccountClass is null ? null
                    : Felt.TryParse(config.AccountClass.Trim(), out var hash) && !hash.IsZero ? hash
                    : throw check.Wrong("account_class", "a class hash, as 0x and hex digits"),
                SiloPort = siloPort,
                GatewayPort = gatewayPort,
                Address = address,
                ClusterTls = clusterTls,
                Proxies = proxies,
                Monitoring = monitoring,
                Probe = probe,
                Drain = drain,
                StartsWithoutChain = KnownChain is not null,
                Logging = LogsJson ? NodeLogs.Json : NodeLogs.Text,
                Peers = peers,
                Channels = channels,
                RabbitMq = rabbit,
                Timing = times,
            });
    }

    private static Uri? DefaultExplorer(Felt chainId) =>
        chainId == ChainIds.Mainnet ? new("https://voyager.online/")
        : chainId == ChainIds.Sepolia ? new("https://sepolia.voyager.online/")
        : null;

    private static string Item(string setting, int index, int count) => count == 1 ? setting : $"{setting}[{index}]";

    public List<Uri> RpcUrls()
    {
        var urls = config.Rpc
            ?? secrets
                .Needed("STARKNET_RPC", "rpc is not set")
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return urls.Count is > 0 and <= MaxRpcUrls
            ? [.. urls.Select((url, index) => RpcUrl.Parse(url, Item("rpc", index, urls.Count)))]
            : throw check.Wrong("rpc", $"a URL, or a list of 1 to {MaxRpcUrls}");
    }

    public Felt? ChainId() =>
        config.Chain?.ToUpperInvariant() switch
        {
            null => null,
            "SN_MAIN" => ChainIds.Mainnet,
            "SN_SEPOLIA" => ChainIds.Sepolia,
            ['0', 'X', ..] when Felt.TryParse(config.Chain, out var id) => id,
            _ => throw check.Wrong("chain", "SN_MAIN, SN_SEPOLIA, or a chain's id in 0x hex"),
        };

    /// <returns>What makes each payer, given its key and the chain's id.</returns>
    private List<Func<PrivateKey, Felt, FeePayer>> Payers(RpcClient chain)
    {
        if (config.Relayer.Count is 0 or > MaxPayers)
            throw check.Wrong("relayer", $"an account, or a list of 1 to {MaxPayers}");
        HashSet<Address> seen = [];
        return [.. config.Relayer.Select(Payer)];

        Func<PrivateKey, Felt, FeePayer> Payer(NodeConfig.RelayerSection relayer, int index)
        {
            var name = Item("relayer", index, config.Relayer.Count);
            if (!Address.TryParse(relayer.Account, out var address))
                throw check.Wrong($"{name}.account", "an address in 0x hex");
            if (AddressChecksum.Fault(relayer.Account) is { } fault)
                throw new InputException($"{path}: {name}.account: {fault}");
            if (!seen.Add(address))
                throw check.Wrong($"{name}.account", "different from the others");
            var limit = Strk($"{name}.fee_limit_strk", relayer.FeeLimitStrk);
            var low = relayer.LowBalanceStrk is { } given ? Strk($"{name}.low_balance_strk", given) : limit;
            return (key, chainId) => new(new(chain.Urgent, address, key, chainId), limit) { LowBalance = low };
        }
    }

    private Amount Strk(string setting, decimal strk) =>
        strk is > 0 and <= 1_000_000
            ? (Amount)(UInt128)(strk * 1_000_000_000_000_000_000m)
            : throw check.Wrong(setting, "above 0 and at most 1000000");

    public List<Peer> Peers()
    {
        if (config.Peers.Count > MaxPeers)
            throw check.Wrong("peers", $"at most {MaxPeers}");
        var peers = config
            .Peers.Select(
                (peer, index) =>
                {
                    var url = peer.Url is null ? null : check.Url($"peers[{index}].url", peer.Url);
                    return new Peer(
                        peer.Name.Length is > 0 and <= 64
                            ? peer.Name
                            : throw check.Wrong($"peers[{index}].name", "1 to 64 characters"),
                        PublicKey.TryParse(peer.Key, out var key) && key.IsOnCurve
                            ? key
                            : throw check.Wrong($"peers[{index}].key", "a public key in 0x hex"),
                        url,
                        peer.PageUrl is null ? url : check.Url($"peers[{index}].page_url", peer.PageUrl)
                    );
                }
            )
            .ToList();
        return peers.DistinctBy(peer => peer.Key).Count() == peers.Count
            ? peers
            : throw check.Wrong("peers", "each a different key");
    }

    private RabbitMqSettings? RabbitMq() =>
        config.Rabbitmq is not { } rabbit
            ? null
            : new(
                Uri.TryCreate(rabbit.Url, UriKind.Absolute, out var url)
                && url is { Scheme: "amqp" or "amqps", UserInfo: "" }
                    ? url
                    : throw check.Wrong("rabbitmq.url", "an amqp or amqps URL with no user or password in it"),
                rabbit.User,
                new(secrets.Needed("GUARDIAN_RABBITMQ_PASSWORD", "rabbitmq is set"))
            )
            {
                Authority =
                    rabbit.Authority is null ? null
                    : url.Scheme == "amqps" ? check.Authority("rabbitmq.authority", rabbit.Authority)
                    : throw check.Wrong("rabbitmq.url", "an amqps URL when rabbitmq.authority is set"),
            };
}
