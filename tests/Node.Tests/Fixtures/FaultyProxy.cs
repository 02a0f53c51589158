using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Guardian.Node.Tests.Fixtures;

public enum Fault
{
    None,
    Silence,
    TooManyRequests,
    HtmlPage,
    CutOff,

    /// <summary>Only the reply to a transaction or mint is cut off, after the chain has taken it.</summary>
    CutOffSending,
    SpentQuota,
    Lag,
    WrongChain,

    /// <summary>Every block that is named by its number is "not found".</summary>
    Pruned,
    OldVersion,
}

/// <summary>
/// A loopback server in front of a test's chain, which fails as it is told to. Its URL holds a made-up key.
/// </summary>
internal sealed class FaultyProxy : IAsyncDisposable
{
    public const string Key = "made-up-api-key";

    private readonly HttpClient http = new();
    private readonly WebApplication server;
    private readonly TestChain chain;
    private volatile Fault fault;
    private ulong stuckAt;
    private int injected;

    private FaultyProxy(TestChain chain)
    {
        this.chain = chain;
        Mempool = new(chain);
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        server = builder.Build();
        server.Run(ServeAsync);
    }

    public string Origin => server.Urls.Single();

    public Uri Url => new($"{Origin}/rpc/{Key}");

    public Mempool Mempool { get; }

    public ConcurrentQueue<string> Methods { get; } = [];

    public ProviderProfile? Profile { get; set; }

    public int RetryAfterSeconds { get; set; } = 1;

    /// <summary>How many replies the present fault has spoilt.</summary>
    public int Injected => injected;

    public static async Task<FaultyProxy> StartAsync(TestChain chain, Fault fault = Fault.None)
    {
        var proxy = new FaultyProxy(chain);
        await proxy.InjectAsync(fault);
        await proxy.server.StartAsync();
        return proxy;
    }

    public async Task InjectAsync(Fault next) =>
        (stuckAt, injected, fault) = (await chain.Client.GetBlockNumberAsync(), 0, next);

    public async ValueTask DisposeAsync()
    {
        await server.StopAsync(new CancellationToken(canceled: true));
        await server.DisposeAsync();
        http.Dispose();
    }

    private async Task ServeAsync(HttpContext context)
    {
        var request = (await JsonNode.ParseAsync(context.Request.Body))!;
        var (method, response) = ((string)request["method"]!, context.Response);
        Methods.Enqueue(method);
        if (Profile?.Answer(method, request["params"]) is { } misreply)
        {
            if (misreply.Forwards)
                await ForwardAsync(request);
            response.StatusCode = misreply.HttpStatus;
            await ReplyAsync($$""" "error": {"code": {{misreply.Code}}, "message": "Not now"} """);
            return;
        }

        var now = (fault, method) switch
        {
            (Fault.OldVersion, not "starknet_specVersion") => Fault.None,
            (Fault.Pruned, _) when !$"{request["params"]}".Contains("block_number") => Fault.None,
            (Fault.CutOffSending, not ("starknet_addInvokeTransaction" or "devnet_mint")) => Fault.None,
            (Fault.WrongChain, not "starknet_chainId") => Fault.None,
            _ => fault,
        };
        if (now != Fault.None)
            Interlocked.Increment(ref injected);

        switch (now)
        {
            case Fault.Silence:
                await Task.Delay(Timeout.Infinite, context.RequestAborted)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                break;
            case Fault.TooManyRequests:
                (response.StatusCode, response.Headers.RetryAfter) = (429, $"{RetryAfterSeconds}");
                break;
            case Fault.HtmlPage:
                await response.WriteAsync($"<html>Down for maintenance: {context.Request.Path}</html>");
                break;
            case Fault.CutOff or Fault.CutOffSending:
                var whole = await ForwardAsync(request);
                response.ContentLength = Encoding.UTF8.GetByteCount(whole);
                await response.WriteAsync(whole[..(whole.Length / 2)]);
                await response.Body.FlushAsync();
                context.Abort();
                break;
            case Fault.SpentQuota:
                await ReplyAsync($$""" "error": {"code": -32005, "message": "The key {{Key}} is over its quota"} """);
                break;
            case Fault.Pruned:
                await ReplyAsync(""" "error": {"code": 24, "message": "Block not found"} """);
                break;
            case Fault.OldVersion:
                await ReplyAsync("\"result\": \"0.8.1\"");
                break;
            case Fault.WrongChain:
                await ReplyAsync($"\"result\": \"{ChainIds.Mainnet}\"");
                break;
            case Fault.Lag when method == "starknet_blockNumber":
                await ReplyAsync($"\"result\": {stuckAt}");
                break;
            default:
                if (now == Fault.Lag && request["params"] is JsonObject named && named["block_id"] is JsonValue)
                    named["block_id"] = new JsonObject { ["block_number"] = stuckAt };
                await (
                    Mempool.Answer(method, request["params"]) is { } member
                        ? ReplyAsync(member)
                        : response.WriteAsync(await ForwardAsync(request))
                );
                break;
        }

        Task ReplyAsync(string member) =>
            response.WriteAsync($$"""{"jsonrpc": "2.0", "id": {{request["id"]}}, {{member}} }""");
    }

    private async Task<string> ForwardAsync(JsonNode request)
    {
        using var body = new StringContent(request.ToJsonString(), Encoding.UTF8, "application/json");
        using var reply = await http.PostAsync(chain.Url, body);
        return await reply.Content.ReadAsStringAsync();
    }
}
