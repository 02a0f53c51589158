namespace Guardian.Node.Tests.Fixtures;

/// <summary>A RabbitMQ broker of the test's own, on loopback, whose data outlasts a kill.</summary>
internal sealed class RabbitMq(string user = "guest") : IAsyncDisposable
{
    // Debian's wrapper on PATH would switch user and use the system's folders.
    private const string Server = "/usr/lib/rabbitmq/bin/rabbitmq-server";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("guardian-rabbitmq-");
    private readonly int port = Loopback.FreePort(),
        clusterPort = Loopback.FreePort(),
        namesPort = Loopback.FreePort();
    private ChildProcess? names,
        broker;

    public string Url => $"amqp://127.0.0.1:{port}/";

    public static void Require() =>
        Assert.SkipUnless(File.Exists(Server), "RabbitMQ (Debian's rabbitmq-server) is not installed.");

    public async Task StartAsync()
    {
        names ??= new(Prerequisites.Program("epmd"), ["-port", $"{namesPort}", "-address", "127.0.0.1"], []);
        await File.WriteAllTextAsync(
            In("rabbitmq.conf"),
            $"listeners.tcp.1 = 127.0.0.1:{port}\ndistribution.listener.interface = 127.0.0.1\ndefault_user = {user}\n"
        );
        await File.WriteAllTextAsync(In("plugins"), "[].");
        broker = new(
            Server,
            [],
            [
                ("HOME", folder.FullName),
                ("ERL_EPMD_ADDRESS", "127.0.0.1"),
                ("ERL_EPMD_PORT", $"{namesPort}"),
                ("RABBITMQ_NODENAME", "guardian@localhost"),
                ("RABBITMQ_DIST_PORT", $"{clusterPort}"),
                ("RABBITMQ_CONFIG_FILE", In("rabbitmq.conf")),
                ("RABBITMQ_ENABLED_PLUGINS_FILE", In("plugins")),
                ("RABBITMQ_MNESIA_BASE", In("data")),
                ("RABBITMQ_LOG_BASE", In("log")),
                (
                    "RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS",
                    "+sbwt none +sbwtdcpu none +sbwtdio none -kernel inet_dist_use_interface {127,0,0,1}"
                ),
            ]
        );
        await broker.PrintsAsync("completed with");
    }

    public async Task KillAsync()
    {
        if (broker is not null)
            await broker.DisposeAsync();
        broker = null;
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        if (names is not null)
            await names.DisposeAsync();
        folder.Delete(recursive: true);
    }

    private string In(string name) => Path.Combine(folder.FullName, name);
}
