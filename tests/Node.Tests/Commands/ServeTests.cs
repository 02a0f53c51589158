using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using Guardian.Cli.Tests;
using Guardian.Silo.Settings;

namespace Guardian.Node.Tests.Commands;

public sealed class ServeTests
{
    private const string Url = "\"http://127.0.0.1:1/\"";
    private const string Payer = """{"account": "0x1", "keystore": "r"}""";
    private const string Minimal =
        """ "rpc": "http://127.0.0.1:1/", "keystore": "k", "relayer": {"account": "0x1", "keystore": "r"} """;

    [Fact]
    public async Task Init_writes_settings_and_a_key_that_serve_runs_with_over_https()
    {
        using var shell = new Shell { Variables = { ["STARKNET_KEYSTORE_PASSWORD"] = "correct horse" } };
        await using var sandbox = ChildProcess.Guardian(["sandbox", "--port", "0"]);
        var rpc = (await sandbox.PrintsAsync("serves JSON-RPC")).Split(' ')[^1];
        await shell.SucceedsAsync("key", "new", shell.PathOf("relayer.json"));
        using var down = Loopback.Reserve();
        string[] init =
        [
            "init",
            shell.PathOf("node"),
            "--rpc",
            $"http://{down.LocalEndPoint}/",
            "--rpc",
            rpc,
            "--relayer",
            "0x1",
            "--relayer-keystore",
            shell.PathOf("relayer.json"),
            "--json",
        ];

        var key = JsonElement.Parse(await shell.SucceedsAsync(init)).GetProperty("public_key").GetString();
        Assert.Contains("never overwritten", await shell.FailsAsync(init));

        using var secret = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest(
            "CN=localhost",
            secret,
            HashAlgorithmName.SHA256
        ).CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        var (path, port) = (shell.PathOf("node/guardian.json"), Loopback.FreePort());
        var config = NodeConfig.Load(path) with
        {
            Chain = "SN_SEPOLIA",
            Relayer = [new("0x1", "../relayer.json"), new("0x2", "../relayer.json")],
            Listen = $"127.0.0.1:{port}",
            SiloPort = Loopback.FreePort(),
            GatewayPort = Loopback.FreePort(),
            Tls = new(
                shell.Save("tls.crt", certificate.ExportCertificatePem()),
                shell.Save("tls.key", secret.ExportPkcs8PrivateKeyPem())
            ),
        };
        await File.WriteAllTextAsync(path, config.ToJson());
        await using var node = ChildProcess.Guardian(
            ["serve", "--config", path],
            ("STARKNET_KEYSTORE_PASSWORD", "correct horse")
        );
        Assert.Contains($"Node {key} ", await node.PrintsAsync($"serves https://localhost:{port}/"));

        using var http = new HttpClient(
            new HttpClientHandler
            {
                ServerCertificateCustomValidationCallback = (_, shown, _, _) => certificate.Equals(shown),
            }
        );
        using var page = await http.GetAsync($"https://127.0.0.1:{port}/account");
        Assert.Equal(HttpStatusCode.OK, page.StatusCode);
        var policy = Assert.Single(page.Headers.GetValues("Content-Security-Policy"));
        Assert.StartsWith("default-src 'none';", policy);
        Assert.Contains("script-src 'self';", policy);
    }

    [Theory]
    [InlineData(""" "listne": "x" """, "'listne' is not a setting")]
    [InlineData(""" "listen": "everywhere" """, "listen must be")]
    [InlineData(""" "listen": "0.0.0.0:8640" """, "public_url must be set")]
    [InlineData(""" "public_url": "http://guardian.example" """, "public_url must be an https URL")]
    [InlineData(""" "silo_port": "many" """, "'silo_port' has a value of the wrong kind")]
    [InlineData(""" "peers": [{"name": "a"}] """, "'peers[0]' lacks 'key'")]
    [InlineData(""" "peers": [{"name": "a", "key": "0x0"}] """, "peers[0].key must be a public key")]
    [InlineData(""" "peers": [null] """, "holds a null")]
    [InlineData(""" "webhooks": {} """, "GUARDIAN_WEBHOOK_SECRET")]
    [InlineData(""" "email": {"host": "localhost", "from": "a@example.org", "user": "a"} """, "GUARDIAN_SMTP_PASSWORD")]
    [InlineData(""" "rabbitmq": {"url": "amqp://a:hunter2@localhost/", "user": "a"} """, "rabbitmq.url must be")]
    [InlineData(""" "timing": {"poll_seconds": 0} """, "timing.poll_seconds must be from")]
    [InlineData(""" "chain": "SN_MAINNET" """, "chain must be SN_MAIN")]
    [InlineData(""" "relay_budget_strk": 0 """, "relay_budget_strk must be above 0")]
    public async Task Wrong_setting_is_named(string setting, string expected)
    {
        using var shell = new Shell();
        var error = await shell.FailsAsync(
            "serve",
            "--config",
            shell.Save("guardian.json", $"{{{Minimal}, {setting}}}")
        );
        Assert.Contains(expected, error);
        Assert.DoesNotContain("hunter2", error);
    }

    [Theory]
    [InlineData("[]", Payer, "rpc must be a URL, or a list")]
    [InlineData("""["http://127.0.0.1:1/", "ftp://127.0.0.1/hunter2"]""", Payer, "rpc[1] must be an http")]
    [InlineData(Url, "[]", "relayer must be an account, or a list")]
    [InlineData(Url, $"[{Payer}, {Payer}]", "relayer[1].account must be different")]
    [InlineData(Url, """{"account": "0x1"}""", "'relayer' lacks 'keystore'")]
    public async Task Wrong_node_or_payer_is_named(string rpc, string relayer, string expected)
    {
        using var shell = new Shell();
        var settings = shell.Save("guardian.json", $$"""{"rpc": {{rpc}}, "keystore": "k", "relayer": {{relayer}} }""");
        var error = await shell.FailsAsync("serve", "--config", settings);
        Assert.Contains(expected, error);
        Assert.DoesNotContain("hunter2", error);
    }

    [Fact]
    public async Task Second_node_does_not_share_the_firsts_gateway()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var first = await Trial.StartAsync(chain.Client);

        var error = await Assert.ThrowsAsync<IOException>(() =>
            Trial.StartAsync(chain.Client, settings => settings with { GatewayPort = first.Gateway.Port })
        );

        Assert.Contains($"port {first.Gateway.Port}", error.Message);
    }

    [Fact]
    public void Settings_as_people_save_them_read_as_clean_ones_do()
    {
        using var shell = new Shell();
        var messy = $"// mine\r\n{{{Minimal.Replace("\"rpc\"", "\" RPC\"").Replace("\"0x1\"", "\" 0x1 \"")},\r\n}}";

        var read = NodeConfig.Load(
            shell.Save("messy.json", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(messy)])
        );

        Assert.Equal(NodeConfig.Load(shell.Save("clean.json", $"{{{Minimal}}}")).ToJson(), read.ToJson());
    }
}
