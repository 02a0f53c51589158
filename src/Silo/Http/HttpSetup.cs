using System.Net;
using System.Threading.RateLimiting;
using Guardian.Silo.Api;
using Guardian.Silo.Health;
using Guardian.Silo.Operating;
using Guardian.Silo.Pages;
using Guardian.Silo.Peers;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Silo.Http;

/// <summary>The node's HTTP server: its limits, its headers and its routes.</summary>
internal static class HttpSetup
{
    public static void AddHttp(this WebApplicationBuilder builder, NodeSettings settings)
    {
        builder.WebHost.UseKestrel(kestrel =>
        {
            (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, Limits.MaxBodyBytes);
            kestrel.Listen(settings.Listen, listener =>
            {
                if (settings.Certificate is { } certificate)
                    listener.UseHttps(certificate);
            });
        });
        builder
            .Services.AddRouting()
            .AddApi()
            .AddSingleton<Site>()
            .AddSingleton<PeerRoutes>()
            .AddSingleton<AccountPageRoutes>()
            .AddSingleton<AnswerPageRoutes>()
            .AddSingleton<Passkeys>()
            .AddRateLimiter(rates =>
            {
                rates.GlobalLimiter = PartitionedRateLimiter.Create(
                    (HttpContext context) => Limits.Bucket(Caller(context), Limits.RequestsASecond, Limits.Burst)
                );
                rates.AddPolicy(Limits.Anonymous, context => Limits.Bucket(Caller(context), aSecond: 1, burst: 10));
                rates.OnRejected = (rejected, _) => new(Refusal.TooManyRequests().WriteAsync(rejected.HttpContext));
            });
    }

    public static void MapRoutes(this WebApplication app)
    {
        if (app.Services.GetRequiredService<NodeSettings>().Proxies is [_, ..] proxies)
            app.UseForwardedHeaders(Forwarding(proxies));
        app.Use(GuardAsync);
        app.UseRateLimiter();
        app.Services.GetRequiredService<PeerRoutes>().Map(app);
        app.Services.GetRequiredService<AccountPageRoutes>().Map(app);
        app.Services.GetRequiredService<AnswerPageRoutes>().Map(app);
        app.Services.GetRequiredService<ConsoleRoutes>().Map(app);
        app.MapIdentity();
        app.MapApi();
        Assets.Map(app);
        app.MapHealth();
    }

    private static ForwardedHeadersOptions Forwarding(IEnumerable<System.Net.IPNetwork> proxies)
    {
        var options = new ForwardedHeadersOptions
        {
            ForwardedHeaders = ForwardedHeaders.XForwardedFor,
            ForwardLimit = 1,
        };
        options.KnownProxies.Clear();
        options.KnownIPNetworks.Clear();
        foreach (var proxy in proxies)
            options.KnownIPNetworks.Add(proxy);
        return options;
    }

    private static IPAddress Caller(HttpContext context) => context.Connection.RemoteIpAddress ?? IPAddress.None;

    private static async Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = (
            context.GetEndpoint()?.Metadata.GetMetadata<PagePolicy>() ?? PagePolicy.Strict
        ).Header;
        (headers.XContentTypeOptions, headers.CacheControl) = ("nosniff", "no-store");
        (headers["Referrer-Policy"], headers["Cross-Origin-Opener-Policy"]) = ("no-referrer", "same-origin");
        try
        {
            await next(context);
            if (!context.Response.HasStarted && Refusal.For(context.Response.StatusCode) is { } bare)
                await bare.WriteAsync(context);
        }
        catch (Exception error) when (Refusal.For(error) is { } refusal)
        {
            await refusal.WriteAsync(context);
        }
    }
}
