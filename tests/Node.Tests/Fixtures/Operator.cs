using System.Net;
using System.Text.Json;
using Guardian.Silo.Channels.Email;
using Guardian.Silo.Settings;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>
/// One operator: a folder with its own keys, settings and database, and its <c>guardian serve</c> process.
/// </summary>
internal sealed class Operator(string name) : IAsyncDisposable
{
    private readonly string password = Guid.NewGuid().ToString();
    private readonly int port = Loopback.FreePort();
    private ChildProcess? process;
    private string earlierLog = "";

    public DirectoryInfo Folder { get; } = Directory.CreateTempSubdirectory("guardian-");

    public string Name => name;

    public PrivateKey Key { get; } = PrivateKey.Generate();

    public Uri Url => new($"http://127.0.0.1:{port}/");

    /// <summary>
    /// Browsers take any name under localhost for loopback, which gives each operator a site of its own.
    /// </summary>
    public Uri PageUrl => new($"http://{name}.localhost:{port}/");

    public IPEndPoint Gateway { get; } = new(IPAddress.Loopback, Loopback.FreePort());

    public string ConfigPath => Path.Combine(Folder.FullName, "guardian.json");

    public string Log => earlierLog + process?.Output;

    public void Configure(
        TestChain chain,
        JsonElement payer,
        IEnumerable<Operator> peers,
        MailServer mail,
        RabbitMq? rabbit
    )
    {
        var payerKey = PrivateKey.Parse(payer.GetProperty("private_key").GetString());
        File.WriteAllText(Path.Combine(Folder.FullName, "node.json"), QuickKeystore.Json(Key, password));
        File.WriteAllText(Path.Combine(Folder.FullName, "relayer.json"), QuickKeystore.Json(payerKey, password));
        var config = new NodeConfig("node.json", [new(payer.GetProperty("address").GetString()!, "relayer.json")])
        {
            Rpc = [chain.Url.ToString()],
            Listen = $"127.0.0.1:{port}",
            PublicUrl = PageUrl.ToString(),
            SiloPort = Loopback.FreePort(),
            GatewayPort = Gateway.Port,
            Peers =
            [
                .. peers.Select(peer => new NodeConfig.PeerSection(
                    peer.Name,
                    $"{peer.Key.PublicKey}",
                    $"{peer.Url}",
                    $"{peer.PageUrl}"
                )),
            ],
            Channels = [new EmailSection("127.0.0.1", $"{name}@example.org", mail.Port)],
            Rabbitmq = rabbit is null ? null : new(rabbit.Url, "guest"),
            Timing = new(PollSeconds: 0.4, ReminderSeconds: 4, StandbySeconds: 3, MaxBlockAgeSeconds: 0),
        };
        File.WriteAllText(ConfigPath, config.ToJson());
    }

    public async Task StartAsync()
    {
        if (process is not null)
            return;
        process = ChildProcess.Guardian(
            ["serve", "--config", ConfigPath],
            ("STARKNET_KEYSTORE_PASSWORD", password),
            ("GUARDIAN_RABBITMQ_PASSWORD", "guest")
        );
        await process.PrintsAsync("and serves");
    }

    public async Task KillAsync()
    {
        if (process is not null)
            await process.DisposeAsync();
        (earlierLog, process) = (Log, null);
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        Folder.Delete(recursive: true);
    }
}
