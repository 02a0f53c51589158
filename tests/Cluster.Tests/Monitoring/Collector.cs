using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Guardian.Cluster.Tests.Monitoring;

/// <summary>Takes OTLP over HTTP. Protobuf leaves text as it is, so a body can be searched without parsing.</summary>
internal sealed class Collector : IAsyncDisposable
{
    private readonly ConcurrentQueue<(string Path, string Text)> received = [];
    private readonly WebApplication app;

    public Collector()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddSingleton<IHostLifetime, Silo.OwnedLifetime>();
        app = builder.Build();
        app.Run(async context =>
        {
            using var body = new StreamReader(context.Request.Body, Encoding.Latin1);
            var text = await body.ReadToEndAsync();
            received.Enqueue((context.Request.Path, $"{context.Request.Headers["x-team"]} {text}"));
        });
        app.Start();
    }

    public Uri Url => new($"{app.Urls.Single()}/");

    /// <summary>Each request's x-team header and body.</summary>
    public string At(string path) => string.Concat(received.Where(one => one.Path == path).Select(one => one.Text));

    public ValueTask DisposeAsync() => app.DisposeAsync();
}
