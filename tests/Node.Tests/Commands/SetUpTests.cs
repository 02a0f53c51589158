using System.Text.Json;
using Guardian.Cli.Tests;
using Guardian.Silo.Settings;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Guardian.Node.Tests.Commands;

public sealed class SetUpTests : IDisposable
{
    private const string Required =
        """ "rpc": "http://127.0.0.1:1/", "keystore": "k", "relayer": {"account": "0x1", "keystore": "k"} """;

    private readonly Shell shell = new() { Variables = { ["STARKNET_KEYSTORE_PASSWORD"] = "p" } };
    private readonly PrivateKey key = PrivateKey.Generate();

    public void Dispose()
    {
        shell.Dispose();
        key.Dispose();
    }

    [Fact]
    public async Task An_operator_answers_init_adds_a_peer_and_doctor_tries_everything()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var mail = new MailServer();
        mail.Start();
        var funded = await chain.Client.RequestAsync("devnet_getPredeployedAccounts", new { });
        using var payer = PrivateKey.Parse(funded[0].GetProperty("private_key").GetString());
        var (payerFile, config) = (
            shell.Save("payer.json", QuickKeystore.Json(payer, "p")),
            shell.PathOf("node/guardian.json")
        );
        shell.Typed = new([
            $"{chain.Url}",
            $"{chain.Payer.Address}",
            payerFile,
            "https://north.example",
            "North",
            "127.0.0.1",
            "north@example.org",
            $"{mail.Port}",
            "",
        ]);
        var own = (await shell.SucceedsAsync("init", shell.PathOf("node"))).Split('\n')[2].Trim();
        Assert.Empty(shell.Typed);

        var url = $"http://127.0.0.1:{Loopback.FreePort()}";
        shell.Save("k", QuickKeystore.Json(key, "p"));
        var south = shell.Save(
            "south.json",
            $$"""
            { "rpc": "{{chain.Url}}", "keystore": "k", "relayer": {"account": "{{chain.Payer.Address}}", "keystore": "k"},
              "name": "South", "listen": "{{new Uri(url).Authority}}", "silo_port": {{Loopback.FreePort()}},
              "gateway_port": {{Loopback.FreePort()}}, "peers": [{ "name": "North", "key": "{{own}}" }] }
            """
        );
        await using var other = ChildProcess.Guardian(
            ["serve", "--config", south],
            ("STARKNET_KEYSTORE_PASSWORD", "p")
        );
        await other.PrintsAsync("serves");

        string[] add = ["peer", "add", url, "--config", config];
        Assert.Contains("Nothing was added", await shell.FailsAsync([.. add, "--key", $"{payer.PublicKey}"]));
        shell.Typed = new(["n", "y"]);
        Assert.Equal(1, (await shell.RunAsync(add)).ExitCode);
        Assert.Empty(NodeConfig.Load(config).Peers);
        Assert.Contains($"{key.PublicKey}", (await shell.RunAsync(add)).Error);
        shell.Typed = null;
        Assert.Contains("a peer already, as 'South'", await shell.FailsAsync(add));

        Assert.Equal(
            ["ok", "ok", "ok", "ok", "ok"],
            (await DoctorAsync(0, config, "--send-test", "me@example.org")).Select(check => check.Status)
        );
        await mail.ReceivesAsync("me@example.org", "A test from Guardian", from: "north");

        // South has another account's key for its payer, and is not its own peer.
        Assert.Contains("no terminal", await shell.FailsAsync("peer", "add", url, "--config", south));
        await shell.SucceedsAsync("peer", "add", url, "--config", south, "--key", $"{key.PublicKey}");
        var checks = await DoctorAsync(1, south);
        Assert.Equal(["ok", "failed", "warning", "ok", "failed"], checks.Select(check => check.Status));
        Assert.Contains("refuses the key's signature", checks[1].Detail);
        Assert.Contains("not among this node's peers", checks[4].Detail);
    }

    [Fact]
    public async Task A_peer_that_does_not_tell_its_key_is_added_with_one_and_is_healthy()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var old = builder.Build();
        old.Run(context =>
        {
            context.Response.StatusCode = HttpMethods.IsPost(context.Request.Method) ? 400 : 404;
            return Task.CompletedTask;
        });
        await old.StartAsync();
        shell.Save("k", QuickKeystore.Json(key, "p"));
        var config = shell.Save("guardian.json", $"{{ {Required.Replace("http://127.0.0.1:1/", old.Urls.Single())} }}");

        string[] add = ["peer", "add", old.Urls.Single(), "--config", config];
        Assert.Contains("Give it with --key", await shell.FailsAsync(add));
        await shell.SucceedsAsync([.. add, "--key", $"{key.PublicKey}"]);
        Assert.Equal(
            ["failed", "failed", "warning", "ok"],
            (await DoctorAsync(1, config)).Select(check => check.Status)
        );
    }

    [Theory]
    [InlineData("// kept, \"peers\": []\n")]
    [InlineData(", /* kept */")]
    [InlineData(", \"Peers\": [ // kept, é\n]")]
    [InlineData(", \"peers\": [], // kept\r\n \"name\": \"]\"")]
    public void Adding_peers_keeps_comments_and_other_settings(string rest)
    {
        var path = shell.Save("guardian.json", $"// é\n{{ {Required} {rest} }}");
        var before = NodeConfig.Load(path);
        using var second = PrivateKey.Generate();
        NodeConfig.PeerSection[] peers =
        [
            new("A \"b\"", $"{key.PublicKey}", "https://a.example/"),
            new("Ü", $"{second.PublicKey}"),
        ];
        foreach (var peer in peers)
            PeerList.Add(path, peer);

        Assert.Equal((before with { Peers = peers }).ToJson(), NodeConfig.Load(path).ToJson());
        Assert.StartsWith("// é", File.ReadAllText(path));
        Assert.Contains(" kept", File.ReadAllText(path));
    }

    private async Task<List<(string Status, string Detail)>> DoctorAsync(
        int expectedExitCode,
        string config,
        params string[] more
    )
    {
        var (exitCode, output, error) = await shell.RunAsync(["doctor", "--config", config, "--json", .. more]);
        Assert.True(exitCode == expectedExitCode, output + error);
        return
        [
            .. JsonElement
                .Parse(output)
                .GetProperty("checks")
                .EnumerateArray()
                .Select(check => ($"{check.GetProperty("status")}", $"{check.GetProperty("detail")}")),
        ];
    }
}
