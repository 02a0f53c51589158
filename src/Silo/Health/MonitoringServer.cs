using System.Net;
using Guardian.Silo.Cluster;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;

namespace Guardian.Silo.Health;

/// <summary>
/// Probes and metrics, on a server of their own: no public route leads here, no flood of the public port delays a
/// probe, and it answers from before the silo joins until after it has left.
/// </summary>
internal static class MonitoringServer
{
    public static WebApplication Create(IPEndPoint listen, IServiceProvider node)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, 0);
                kestrel.Listen(listen);
            });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, OwnedLifetime>();

        // No probe looks at the chain, the database or the broker. All silos share those, so an outage would take
        // every one out of service at once, and restarting them would mend nothing.
        var (app, state) = (builder.Build(), node.GetRequiredService<SiloState>());
        var routes = app.MapGroup("").DisableHttpMetrics();
        routes.MapGet("startup", context => ReplyAsync(context, state.HasStarted));
        routes.MapGet("ready", context => ReplyAsync(context, state.IsReady));
        routes.MapGet("live", context => ReplyAsync(context, state.IsAlive));
        routes.MapPrometheusScrapingEndpoint("/metrics", node.GetRequiredService<MeterProvider>(), null, null);
        return app;
    }

    private static Task ReplyAsync(HttpContext context, bool holds)
    {
        context.Response.StatusCode = holds ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return context.Response.WriteAsync(holds ? "yes\n" : "no\n");
    }
}
