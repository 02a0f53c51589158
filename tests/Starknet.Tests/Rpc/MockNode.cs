using System.Collections.Concurrent;
using System.Text.Json;
using Guardian.Starknet.Rpc;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Guardian.Starknet.Tests.Rpc;

/// <summary>A loopback HTTP server that answers as a test tells it to, at a URL that holds made-up API keys.</summary>
internal sealed class MockNode : IAsyncDisposable
{
    public const string Key = "made-up-api-key";

    private readonly WebApplication server;

    private MockNode(Func<JsonElement, HttpContext, Task> respond)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        server = builder.Build();
        server.Run(async context =>
        {
            var request = await JsonSerializer.DeserializeAsync<JsonElement>(context.Request.Body);
            Requests.Enqueue(request);
            await respond(request, context);
        });
    }

    public ConcurrentQueue<JsonElement> Requests { get; } = [];

    public string Origin => server.Urls.Single();

    public static async Task<MockNode> StartAsync(Func<JsonElement, HttpContext, Task> respond)
    {
        var node = new MockNode(respond);
        await node.server.StartAsync();
        return node;
    }

    /// <summary>Answers each request with the next of these members of a reply, and then repeats the last.</summary>
    public static Task<MockNode> ReplyingAsync(params string[] members)
    {
        var served = 0;
        return StartAsync(
            (request, context) =>
            {
                var member = members[Math.Min(served++, members.Length - 1)];
                return context.Response.WriteAsync($$"""{"id": {{request.GetProperty("id")}}, {{member}} }""");
            }
        );
    }

    public RpcClient Client(RpcOptions? options = null) =>
        new(new($"{Origin.Replace("//", $"//user:{Key}-1@")}/rpc/{Key}-2?key={Key}-3"), options);

    public async ValueTask DisposeAsync()
    {
        await server.StopAsync();
        await server.DisposeAsync();
    }
}
