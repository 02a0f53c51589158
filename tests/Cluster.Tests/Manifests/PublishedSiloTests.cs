using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Cli.Tests;
using Guardian.Silo.Settings;
using k8s.Models;

namespace Guardian.Cluster.Tests.Manifests;

/// <summary>
/// Starts the published silo with the arguments, variables and files that an overlay gives it. Only the hosts and ports
/// of PostgreSQL and RabbitMQ are changed, since no cluster's DNS is here to answer for them.
/// </summary>
[Collection(WithServices.Name)]
public sealed class PublishedSiloTests(Services services, Image image) : IClassFixture<Image>
{
    private const string KeystorePassword = "a password of the keystores",
        RpcKey = "a-key-to-the-node";

    [Theory, MemberData(nameof(Overlay.Names), MemberType = typeof(Overlay))]
    public async Task Silo_starts_passes_its_probes_and_reports_with_the_settings_of_an_overlay(string name)
    {
        var overlay = await Overlay.RenderAsync(name);
        var starting = services.StartAsync();
        var entryPoint = await image.PublishAsync();
        await starting;
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        using var broker = new TlsFront(services.Authority.Issue([Issuer.Server]), new Uri(services.Rabbit.Url).Port);
        using var volume = new Shell();
        using var nothing = Loopback.Reserve();

        // The sandbox is not mainnet. So the overlays for mainnet start during an outage, which must not stop them.
        var rpc = name == "trial" ? $"{chain.Url}" : $"http://{nothing.LocalEndPoint}/{RpcKey}";
        var secrets = Mount(overlay, volume, rpc, broker.Port);
        var config = NodeConfig.Load(volume.PathOf("guardian.json"));
        await services.Postgres.RunAsync("dropdb", "--if-exists", "--force", config.Postgres!.Database);
        await services.Postgres.CreateDatabaseAsync(config.Postgres.Database);

        await using var pod = new Pod(volume.PathOf(""), [.. entryPoint, .. overlay.Silo.Args], address =>
            overlay.Silo.Env.Select(variable => (variable.Name, Value(variable, address))).Append(image.Variable)
        );
        Task<bool> PassesAsync(V1Probe probe) => pod.PassesAsync(probe.HttpGet.Path, overlay.Port(probe.HttpGet.Port));
        await Patience.UntilAsync("the startup probe", () =>
        {
            Assert.True(pod.ExitCode is null, pod.Log);
            return PassesAsync(overlay.Silo.StartupProbe);
        });

        var monitoring = new IPEndPoint(pod.Address, overlay.Port("monitoring"));
        Assert.True(await pod.PassesAsync("/account", overlay.Port("http")));
        Assert.False(await pod.PassesAsync("/metrics", overlay.Port("http")));
        foreach (var check in AlertRules.Checks)
        {
            var healthy = check == "follower" && name != "trial" ? 0 : 1;
            await Metrics.UntilAsync(monitoring, $"guardian_healthy{{check=\"{check}\"}}", value => value == healthy);
        }

        await Metrics.UntilAsync(monitoring, "guardian_certificate_remaining_seconds{setting=\"cluster_tls\"}", left =>
            left > 29 * 86400
        );
        Assert.True(await PassesAsync(overlay.Silo.ReadinessProbe) && await PassesAsync(overlay.Silo.LivenessProbe));
        foreach (var port in overlay.Silo.Ports)
        {
            using var caller = new TcpClient();
            await caller.ConnectAsync(pod.Address, port.ContainerPort);
        }

        Assert.Equal($"{overlay.Pod.SecurityContext.RunAsUser}:{overlay.Pod.SecurityContext.RunAsGroup}", image.User);
        Assert.InRange(config.Timing!.DrainSeconds, 5, overlay.Pod.TerminationGracePeriodSeconds!.Value - 30);
        Assert.All(pod.Log.Split('\n'), line => Assert.True(JsonElement.Parse(line).TryGetProperty("LogLevel", out _)));
        Assert.All(secrets.Append(RpcKey), secret => Assert.DoesNotContain(secret, pod.Log));
    }

    private static string Value(V1EnvVar variable, IPAddress address) =>
        variable.Value
        ?? (variable.ValueFrom.FieldRef.FieldPath == "status.podIP" ? $"{address}" : null)
        ?? throw new NotSupportedException($"The test cannot give {variable.Name} a value.");

    /// <summary>Lays out the projected volume, with the Secrets of docs/operators/deployment.md. Returns the passwords.</summary>
    private string[] Mount(Overlay overlay, Shell volume, string rpc, int amqpsPort)
    {
        var (authority, webhookSecret) = (new Issuer(), $"whsec_{Convert.ToBase64String(new byte[32])}");
        Dictionary<string, Dictionary<string, string>> secrets = new()
        {
            ["guardian-silo"] = authority.Files(authority.Issue([Issuer.Server, Issuer.Client])),
            ["guardian"] = new()
            {
                ["node.key.json"] = QuickKeystore.Json(PrivateKey.Generate(), KeystorePassword),
                ["relayer.key.json"] = QuickKeystore.Json(PrivateKey.Generate(), KeystorePassword),
                ["keystore-password"] = $"{KeystorePassword}\n",
                ["starknet-rpc"] = rpc,
                ["postgres-password"] = services.Postgres.Password,
                ["postgres-ca.crt"] = services.Authority.Pem,
                ["rabbitmq-password"] = "guest",
                ["rabbitmq-ca.crt"] = services.Authority.Pem,
                ["smtp-password"] = "a password for mail",
                ["webhook-secret"] = webhookSecret,
            },
        };

        var mount = overlay.Silo.VolumeMounts.Single(candidate => candidate.MountPath == overlay.Silo.WorkingDir);
        foreach (var source in overlay.Pod.Volumes.Single(candidate => candidate.Name == mount.Name).Projected.Sources)
        {
            var files = source.Secret is { } secret
                ? secrets[secret.Name]
                : overlay.All<V1ConfigMap>().Single(map => map.Name() == source.ConfigMap.Name).Data;
            foreach (var (file, content) in files)
                volume.Save(file, content);
        }

        var settings = JsonNode.Parse(
            File.ReadAllText(volume.PathOf("guardian.json")),
            documentOptions: new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
        )!;
        (settings["postgres"]!["host"], settings["postgres"]!["port"]) = (PostgresServer.Host, services.Postgres.Port);
        if (settings["rabbitmq"] is { } rabbit)
        {
            var url = new UriBuilder((string)rabbit["url"]!) { Host = "127.0.0.1" };
            url.Port = url.Scheme == "amqps" ? amqpsPort : new Uri(services.Rabbit.Url).Port;
            rabbit["url"] = $"{url}";
        }

        volume.Save("guardian.json", settings.ToJsonString());
        return [KeystorePassword, services.Postgres.Password, "a password for mail", webhookSecret];
    }
}
