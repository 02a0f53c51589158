using System.Text.Json;
using Guardian.Cli.Tests;
using Guardian.Client;
using Guardian.Silo.Channels.Email;
using Guardian.Silo.Settings;

namespace Guardian.Cluster.Tests.Fixtures;

/// <summary>
/// One node as three processes, on PostgreSQL and RabbitMQ with mutual TLS, and a wallet's backend. Its key is its
/// accounts' only guardian, so that no other node can make up for what it fails to do.
/// </summary>
internal sealed class ThreeSilos(Services services, TestChain chain, string database) : IAsyncDisposable
{
    private const string Password = "the keystores' password";

    private readonly Shell shell = new();
    private readonly PrivateKey key = PrivateKey.Generate();
    private readonly Issuer authority = new();
    private readonly List<Wallet> backends = [];
    private string apiKey = "";

    public TestChain Chain => chain;

    public MailServer Mail { get; } = new();

    public Pods Pods { get; private set; } = null!;

    public IEnumerable<string> Secrets => [apiKey, Password, services.Postgres.Password];

    public static string EmailOf(User user) => $"{user.Address.ToString()[^12..]}@example.org";

    /// <summary>The silos start together, on an empty database.</summary>
    public static async Task<ThreeSilos> StartAsync(Services services, int payers, NodeConfig.TimingSection timing)
    {
        await services.StartAsync();
        var cluster = new ThreeSilos(
            services,
            await TestChain.StartAsync(ChainKind.Sandbox),
            await services.Postgres.CreateDatabaseAsync()
        );
        try
        {
            await cluster.StartAsync(payers, timing);
            return cluster;
        }
        catch
        {
            await cluster.DisposeAsync();
            throw;
        }
    }

    public IGuardianClient Connect(TimeSpan? patience = null)
    {
        backends.Add(
            new(options =>
            {
                (options.Gateways, options.ApiKey) = (Pods.Gateways, apiKey);
                (options.Certificate, options.Authority) = (authority.Issue([Issuer.Client]), [authority.Certificate]);
                options.Patience = patience ?? options.Patience;
            })
        );
        return backends[^1].Client;
    }

    public Task<User> DeployAsync(bool withRecoveryKey = true) =>
        User.DeployAsync(chain.Client, GuardianSet.Of(1, [key.PublicKey]), withRecoveryKey);

    public async Task<string> QueryAsync(string sql) =>
        (await services.Postgres.RunAsync("psql", "-XAt", "--dbname", database, "--command", sql)).Trim();

    public async ValueTask DisposeAsync()
    {
        foreach (var backend in backends)
            await backend.DisposeAsync();
        if (Pods is not null)
        {
            await Pods.DisposeAsync();
            await KeepLogsAsync();
        }

        await Mail.DisposeAsync();
        await chain.DisposeAsync();
        shell.Dispose();
    }

    private async Task StartAsync(int payers, NodeConfig.TimingSection timing)
    {
        await chain.DeclareAsync("account_v2");
        Mail.Start();
        foreach (var (name, pem) in authority.Files(authority.Issue([Issuer.Server, Issuer.Client])))
            shell.Save(name, pem);
        var accounts = await chain.Client.RequestAsync("devnet_getPredeployedAccounts", new { });
        var relayers = accounts
            .EnumerateArray()
            .Take(payers)
            .Select(
                (account, index) =>
                    new NodeConfig.RelayerSection(
                        account.GetProperty("address").GetString()!,
                        Keystore($"payer-{index}", PrivateKey.Parse(account.GetProperty("private_key").GetString()))
                    )
            );
        var config = shell.Save(
            "guardian.json",
            new NodeConfig(Keystore("node", key), [.. relayers])
            {
                Rpc = [$"{chain.Url}"],
                Chain = "SN_SEPOLIA",
                Listen = $":{Pod.HttpPort}",
                Postgres = new(PostgresServer.Host, PostgresServer.User, services.Postgres.Port, database),
                Rabbitmq = new(services.Rabbit.Url, "guardian"),
                ClusterTls = new("tls.crt", "tls.key", "ca.crt"),
                Channels = [new EmailSection("127.0.0.1", "wallet@example.org", Mail.Port)],
                Monitoring = new($":{Pod.MonitoringPort}"),
                Timing = timing,
            }.ToJson()
        );
        shell.Variables["GUARDIAN_POSTGRES_PASSWORD"] = services.Postgres.Password;

        Pods = new(() =>
            new(
                shell.PathOf(""),
                [typeof(Cli.GuardianCommand).Assembly.Location, "serve", "--config", config],
                address =>
                    [
                        ("GUARDIAN_ADDRESS", $"{address}"),
                        ("STARKNET_KEYSTORE_PASSWORD", Password),
                        ("GUARDIAN_POSTGRES_PASSWORD", services.Postgres.Password),
                        ("GUARDIAN_RABBITMQ_PASSWORD", "guest"),
                    ]
            )
        );
        await Pods.AllReadyAsync();
        apiKey = JsonElement
            .Parse(await shell.SucceedsAsync("tenant", "add", "wallet", "--config", config, "--json"))
            .GetProperty("key")
            .GetString()!;
    }

    private string Keystore(string name, PrivateKey secret) =>
        shell.Save($"{name}.json", QuickKeystore.Json(secret, Password));

    private async Task KeepLogsAsync()
    {
        var folder = Directory.CreateDirectory(Path.Combine(Prerequisites.Repository, "artifacts", "silo-logs"));
        await File.WriteAllLinesAsync(
            Path.Combine(folder.FullName, $"{TestContext.Current.TestMethod?.MethodName}.log"),
            Pods.Ever.Select(pod => $"== {pod.Address}\n{pod.Log}")
        );
    }
}
