using System.Net;
using Guardian.Bench.Chain;
using Guardian.Client;
using Guardian.Grains.Guardians;
using Guardian.Grains.Relaying;
using Guardian.Sandbox;
using Guardian.Silo;
using Guardian.Silo.Storage;
using Guardian.Starknet.Rpc;
using Guardian.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Guardian.Bench.Nodes;

/// <summary>Where one operator's node runs. It can be passed to another process as JSON.</summary>
/// <param name="Operator">Zero for the wallet's, and from one for the guardians'.</param>
/// <param name="HttpPorts">Of every operator, in order.</param>
internal sealed record NodePlan(
    int Operator,
    Uri Chain,
    DatabasePlan Database,
    IReadOnlyList<int> HttpPorts,
    int SiloPort,
    int GatewayPort
)
{
    private static readonly PrivateKey[] Keys = [PrivateKey.Parse("0x200"), .. Users.GuardianKeys];

    /// <summary>One node for each database, on ports that are free now.</summary>
    public static NodePlan[] For(Uri chain, DatabasePlan[] databases)
    {
        var ports = databases.Select(_ => Loopback.FreePort()).ToList();
        return
        [
            .. databases.Select(
                (database, index) =>
                    new NodePlan(index, chain, database, ports, Loopback.FreePort(), Loopback.FreePort())
            ),
        ];
    }

    /// <summary>A wallet's backend, whose <see cref="IGuardianClient"/> connects at its first call.</summary>
    public ServiceProvider Connect(string apiKey) =>
        new ServiceCollection()
            .AddGuardianClient(options => (options.Gateways, options.ApiKey) = ([$"127.0.0.1:{GatewayPort}"], apiKey))
            .BuildServiceProvider();

    /// <summary>All but the addresses and keys are the product's defaults.</summary>
    /// <param name="stopping">From then on it logs nothing: Orleans reports each call that a lone silo leaves.</param>
    public NodeSettings ToSettings(CancellationToken stopping = default)
    {
        var rpc = new RpcClient(Chain);
        var payer = new FeePayer(new(rpc, new((uint)(0x1000 + Operator)), Keys[Operator]), UInt128.One << 60);
        return new(rpc, Database.ToSettings(), new KeySigner(Keys[Operator]), payer)
        {
            Listen = new(IPAddress.Loopback, HttpPorts[Operator]),
            SiloPort = SiloPort,
            GatewayPort = GatewayPort,
            Peers = [.. Enumerable.Range(0, HttpPorts.Count).Where(other => other != Operator).Select(PeerOf)],
            Logging = logging =>
                logging
                    .AddFilter(level => level >= LogLevel.Error && !stopping.IsCancellationRequested)
                    .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace),
        };
    }

    private Peer PeerOf(int other)
    {
        var url = other == 0 ? null : new Uri($"http://127.0.0.1:{HttpPorts[other]}/");
        return new($"operator {other}", Keys[other].PublicKey, url, url);
    }
}

internal sealed record DatabasePlan(int Port, string Name, string Password)
{
    public PostgresSettings ToSettings() =>
        new(PostgresServer.Host, Port, Name, PostgresServer.User, new(Password)) { Tls = false };

    /// <summary>A new database, on a server that the benchmark starts with PostgreSQL's default durability.</summary>
    public static async Task<DatabasePlan> CreateAsync()
    {
        if (PostgresServer.Programs is null)
            throw new MissingPrerequisiteException("this row needs PostgreSQL's server programs.");
        var server = await PostgresServer.SharedAsync();
        return new(server.Port, await server.CreateDatabaseAsync(), server.Password);
    }
}
