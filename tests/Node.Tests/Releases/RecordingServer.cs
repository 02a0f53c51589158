using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Guardian.Node.Tests.Releases;

internal sealed record Post(string Route, Dictionary<string, string> Headers, string Body)
{
    private static readonly HttpClient Http = new();

    public async Task<Reply> SendAsync(Uri server)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(server, Route))
        {
            Content = new StringContent(Body, Encoding.UTF8, "application/json"),
        };
        foreach (var (name, value) in Headers)
            request.Headers.TryAddWithoutValidation(name, value);
        using var reply = await Http.SendAsync(request);
        return new((int)reply.StatusCode, await reply.Content.ReadAsStringAsync());
    }
}

internal sealed record Reply(int Status, string Body = "");

internal sealed record Exchange(Post Post, Reply Reply);

/// <summary>An HTTP server on loopback that keeps each request with its reply.</summary>
internal sealed class RecordingServer(WebApplication app) : IAsyncDisposable
{
    public ConcurrentQueue<Exchange> Exchanges { get; } = [];

    public Uri Url => new(app.Urls.Single());

    public static async Task<RecordingServer> StartAsync(Func<Post, Task<Reply>> answer)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var app = builder.Build();
        var server = new RecordingServer(app);
        app.Run(
            async (HttpContext context) =>
            {
                using var body = new StreamReader(context.Request.Body);
                var headers = context
                    .Request.Headers.Where(header =>
                        header.Key == "Authorization" || header.Key.StartsWith("webhook-", StringComparison.Ordinal)
                    )
                    .ToDictionary(header => header.Key, header => $"{header.Value}");
                var post = new Post(context.Request.Path.Value![1..], headers, await body.ReadToEndAsync());
                var reply = await answer(post);
                server.Exchanges.Enqueue(new(post, reply));
                context.Response.StatusCode = reply.Status;
                if (reply.Body.Length > 0)
                {
                    context.Response.ContentType = "application/json";
                    await context.Response.WriteAsync(reply.Body);
                }
            }
        );
        await app.StartAsync();
        return server;
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();
}
