using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Cli.Tests;
using Guardian.Protocol;

namespace Guardian.Node.Tests.Releases;

/// <summary>A <c>guardian serve</c> process, which is set up and reached only as an operator would.</summary>
internal sealed class ServedNode(string name, PrivateKey key) : IAsyncDisposable
{
    private readonly Shell shell = new();
    private readonly HttpClient http = new();
    private ChildProcess? process;

    public Uri Url { get; } = new($"http://127.0.0.1:{Loopback.FreePort()}/");

    private string Settings => shell.PathOf("guardian.json");

    /// <summary>Starts with the settings and the database that a release left, or else with new ones.</summary>
    public async Task StartAsync(Release? release, Uri rpc, JsonElement payer, PublicKey peer, Uri peerUrl)
    {
        var settings = release?.Read($"incident-{name}.json")
            ?? JsonNode.Parse(
                $$"""
                {
                  "keystore": "node.key.json", "database": "guardian.db", "relayer": { "keystore": "relayer.json" },
                  "peers": [{ "name": "The other node", "key": "{{peer}}" }],
                  "timing": { "poll_seconds": 0.2, "reminder_seconds": 2, "max_block_age_seconds": 0 }
                }
                """
            )!;
        (settings["rpc"], settings["listen"], settings["peers"]![0]!["url"]) = ($"{rpc}", Url.Authority, $"{peerUrl}");
        (settings["silo_port"], settings["gateway_port"]) = (Loopback.FreePort(), Loopback.FreePort());
        settings["relayer"]!["account"] = payer.GetProperty("address").GetString();
        shell.Save("guardian.json", settings.ToJsonString());
        shell.Save("node.key.json", QuickKeystore.Json(key, SampleKeys.Password));
        var payerKey = PrivateKey.Parse(payer.GetProperty("private_key").GetString());
        shell.Save("relayer.json", QuickKeystore.Json(payerKey, SampleKeys.Password));
        if (release is not null)
            shell.Save("guardian.db", await File.ReadAllBytesAsync(release.PathOf($"incident-{name}.sqlite")));

        process = ChildProcess.Guardian(
            ["serve", "--config", Settings],
            ("STARKNET_KEYSTORE_PASSWORD", SampleKeys.Password)
        );
        await process.PrintsAsync("and serves");
    }

    public async Task BackUpAsync(Release release)
    {
        File.Delete(release.PathOf($"incident-{name}.sqlite"));
        await shell.SucceedsAsync("backup", release.PathOf($"incident-{name}.sqlite"), "--config", Settings);
        await release.WriteAsync($"incident-{name}.json", JsonNode.Parse(await File.ReadAllTextAsync(Settings))!);
    }

    public async Task<string> AddTenantAsync() =>
        (await shell.RunAsync("tenant", "add", "wallet", "--config", Settings)).Output.Trim();

    /// <summary>A POST when there is a body, and else a GET.</summary>
    public async Task<JsonNode> CallAsync(string apiKey, string route, object? body = null)
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, new Uri(Url, route))
        {
            Headers = { Authorization = new("Bearer", apiKey) },
            Content = body is null ? null : JsonContent.Create(body, options: ProtocolJson.Options),
        };
        using var reply = await http.SendAsync(request);
        var text = await reply.Content.ReadAsStringAsync();
        Assert.True(reply.IsSuccessStatusCode, $"{route}: {text}\n{process?.Output}");
        return JsonNode.Parse(text)!;
    }

    public async ValueTask DisposeAsync()
    {
        if (process is not null)
            await process.DisposeAsync();
        http.Dispose();
        shell.Dispose();
    }
}
