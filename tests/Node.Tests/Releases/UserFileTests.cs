using System.Text.Json.Nodes;
using Guardian.Cli.Tests;
using Guardian.Sandbox;

namespace Guardian.Node.Tests.Releases;

/// <summary>The files that people keep, read by the commands that they would use.</summary>
public sealed class UserFileTests : IDisposable
{
    private const string EverySetting = """
        // Every setting that can go with postgres. The files that it names are absent, so that no node starts.
        {
          "rpc": ["http://127.0.0.1:9545/rpc", "http://127.0.0.1:9546/rpc"], "chain": "SN_MAIN",
          "rpc_socket": "ws://127.0.0.1:9545/ws", "keystore": "absent.key.json",
          "relayer": [{ "account": "0x123", "keystore": "absent.json", "fee_limit_strk": 8, "low_balance_strk": 20 }],
          "relay_budget_strk": 4, "development": false, "address": "127.0.0.1",
          "postgres": { "host": "127.0.0.1", "port": 5432, "database": "guardian", "user": "guardian", "tls": true,
            "authority": "absent.pem", "max_connections": 10 },
          "cluster_tls": { "certificate": "absent.pem", "key": "absent.pem", "authority": "absent.pem" },
          "listen": "127.0.0.1:8640", "proxies": ["127.0.0.0/8"], "public_url": "https://guardian.example",
          "tls": { "certificate": "absent.pem", "key": "absent.pem" }, "silo_port": 11111, "gateway_port": 30000,
          "peers": [{ "name": "Another guardian", "url": "https://other.example", "page_url": "https://other.example",
            "key": "0x759ca09377679ecd535a81e83039658bf40959283187c654c5416f439403cf5" }],
          "email": { "host": "127.0.0.1", "port": 587, "from": "alerts@guardian.example", "user": "alerts" },
          "webhooks": { "allow_private_addresses": true },
          "rabbitmq": { "url": "amqps://127.0.0.1:5671/", "user": "guardian", "authority": "absent.pem" },
          "monitoring": { "listen": "127.0.0.1:8641", "otlp": "http://127.0.0.1:4318", "trace_share": 0.5, "logs": "json" },
          "timing": { "poll_seconds": 2, "max_block_age_seconds": 600, "reminder_seconds": 30, "standby_seconds": 120,
            "probe_seconds": 3, "drain_seconds": 5 },
        }

        """;

    private readonly Shell shell = new() { Variables = { ["STARKNET_KEYSTORE_PASSWORD"] = SampleKeys.Password } };

    public void Dispose() => shell.Dispose();

    [Theory, OnEveryVersion]
    public async Task Keystore_unlocks(string version)
    {
        var release = await Release.OpenAsync(version, async own =>
        {
            File.Delete(own.PathOf("keystore.json"));
            await shell.SucceedsAsync(
                "key",
                "import",
                own.PathOf("keystore.json"),
                "--from",
                shell.Save("key", "0x11")
            );
        });

        Assert.Equal(
            $"{SampleKeys.Owner.PublicKey}",
            await shell.SucceedsAsync("key", "show", release.PathOf("keystore.json"))
        );
    }

    [Theory, OnEveryVersion]
    public async Task Policy_file_and_its_normal_form_mean_the_same(string version)
    {
        var release = await Release.OpenAsync(version, async own =>
        {
            File.Copy(
                Path.Combine(Prerequisites.Repository, "examples", "policy.json"),
                own.PathOf("policy.json"),
                overwrite: true
            );
            await own.WriteAsync("policy.normal.json", await CheckAsync(own.PathOf("policy.json")));
        });

        foreach (var file in (string[])["policy.json", "policy.normal.json"])
            Compatibility.AssertKeepsValues(release.Read("policy.normal.json"), await CheckAsync(release.PathOf(file)));

        async Task<JsonNode> CheckAsync(string file) =>
            JsonNode.Parse(await RunAsync("policy", "check", file, "--json"))!;
    }

    [Theory, OnEveryVersion]
    public async Task Every_setting_is_still_read(string version)
    {
        var release = await Release.OpenAsync(version, own =>
            File.WriteAllTextAsync(own.PathOf("settings.json"), EverySetting)
        );
        foreach (var secret in (string[])["SMTP", "RABBITMQ", "POSTGRES"])
            shell.Variables[$"GUARDIAN_{secret}_PASSWORD"] = SampleKeys.Password;
        shell.Variables["GUARDIAN_WEBHOOK_SECRET"] = "whsec_" + Convert.ToBase64String(new byte[32]);

        // An unknown or mistyped setting is refused before any file is opened.
        Assert.Contains(
            "must be a PEM file that exists",
            await shell.FailsAsync("serve", "--config", release.PathOf("settings.json"))
        );
    }

    [Theory, OnEveryVersion]
    public async Task Ballot_file_is_submitted_and_carried_out(string version)
    {
        var release = await Release.OpenAsync(version, RecordBallotAsync);
        var account = ReleasedAccount.From(release.Read("ballot-account.json"));
        await using var sandbox = await StartChainAsync(account);

        var result = JsonNode.Parse(
            await RunAsync("account", "submit", release.PathOf("ballot.json"), "--yes", "--json")
        )!;

        Assert.Equal("done", (string?)result["status"]);
        Assert.Contains($"{SampleKeys.Answer.PublicKey}", await RunAsync("account", "status", "--json"));
    }

    private async Task RecordBallotAsync(Release own)
    {
        var (account, file) = (ReleasedAccount.OfThisVersion(), own.PathOf("ballot.json"));
        await using var sandbox = await StartChainAsync(account);
        await own.WriteAsync("ballot-account.json", account.ToJson());
        File.Delete(file);
        var key = $"{SampleKeys.Answer.PublicKey}";
        await RunAsync(
            "account",
            "set-owner",
            key,
            "--keystore",
            Keystore(SampleKeys.Recovery),
            "--out",
            file,
            "--yes"
        );
        foreach (var guardian in (PrivateKey[])[SampleKeys.WalletNode, SampleKeys.GuardianNode])
            await RunAsync("vote", file, "--keystore", Keystore(guardian), "--new-key", key, "--yes");
    }

    private async Task<SandboxServer> StartChainAsync(ReleasedAccount account)
    {
        var sandbox = await StoppedClock.StartChainAsync();
        var chain = new Starknet.Rpc.RpcClient(sandbox.Url);
        await account.DeployAsync(chain);
        var payer = (await chain.RequestAsync("devnet_getPredeployedAccounts", new { }))[0];
        shell.Variables["STARKNET_RPC"] = $"{sandbox.Url}";
        shell.Variables["STARKNET_ACCOUNT"] = $"{account.Address}";
        shell.Variables["GUARDIAN_PAYER"] = payer.GetProperty("address").GetString()!;
        shell.Variables["GUARDIAN_PAYER_KEYSTORE"] = Keystore(
            PrivateKey.Parse(payer.GetProperty("private_key").GetString())
        );
        return sandbox;
    }

    private string Keystore(PrivateKey key) =>
        shell.Save($"{key.PublicKey}.json", QuickKeystore.Json(key, SampleKeys.Password));

    /// <summary>Unlike <see cref="Shell.SucceedsAsync"/>, it allows warnings and progress.</summary>
    private async Task<string> RunAsync(params string[] arguments)
    {
        var (exitCode, output, error) = await shell.RunAsync(arguments);
        Assert.True(exitCode == 0, error);
        return output;
    }
}
