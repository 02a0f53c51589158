using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Guardian.Wallet.Tests;

/// <summary>Forwards every request to a chain, and replaces the reply to one method with an error.</summary>
internal sealed class FailingProxy(WebApplication server) : IAsyncDisposable
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    public Uri Url => new(server.Urls.Single());

    /// <param name="code">The JSON-RPC error; null for HTTP 502.</param>
    public static async Task<FailingProxy> StartAsync(Uri chain, string method, int? code)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var server = builder.Build();
        server.MapPost("/", async (JsonObject request) =>
        {
            using var reply = await Http.PostAsync(
                chain,
                new StringContent(request.ToJsonString(), null, "application/json")
            );
            if ((string?)request["method"] != method)
                return Results.Text(await reply.Content.ReadAsStringAsync(), "application/json");
            return code is null
                ? Results.StatusCode(502)
                : Results.Json(
                    new
                    {
                        jsonrpc = "2.0",
                        id = request["id"],
                        error = new { code, message = "Failed" },
                    }
                );
        });
        await server.StartAsync();
        return new(server);
    }

    public ValueTask DisposeAsync() => server.DisposeAsync();
}
