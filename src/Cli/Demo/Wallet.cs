using System.Net;
using Guardian.Client;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Cli.Demo;

/// <summary>A wallet's backend, which reaches the cluster through the client.</summary>
internal sealed class Wallet(Action<GuardianClientOptions> configure) : IAsyncDisposable
{
    public Wallet(IPEndPoint gateway, string apiKey)
        : this(options => (options.Gateways, options.ApiKey) = ([gateway.ToString()], apiKey)) { }

    public ServiceProvider Services { get; } =
        new ServiceCollection().AddGuardianClient(configure).BuildServiceProvider();

    public IGuardianClient Client => Services.GetRequiredService<IGuardianClient>();

    public ValueTask DisposeAsync() => Services.DisposeAsync();
}
