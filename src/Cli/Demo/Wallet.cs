using System.Net;
using Guardian.Client;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Guardian.Cli.Demo;

/// <summary>A wallet's backend: a host of its own, which reaches the cluster through the client.</summary>
internal sealed class Wallet(IHost host) : IAsyncDisposable
{
    public IGuardianClient Client { get; } = host.Services.GetRequiredService<IGuardianClient>();

    public static async Task<Wallet> ConnectAsync(IPEndPoint gateway, CancellationToken cancellation = default)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Services.AddGuardianClient(gateway).AddSingleton<IHostLifetime, Silo.OwnedLifetime>();
        var host = builder.Build();
        await host.StartAsync(cancellation);
        return new(host);
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync();
        host.Dispose();
    }
}
