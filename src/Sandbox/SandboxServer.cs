using System.Net;
using Guardian.Sandbox.Blocks;
using Guardian.Sandbox.Classes;
using Guardian.Sandbox.Rpc;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace Guardian.Sandbox;

/// <summary>A new Starknet chain in this process's memory, served over JSON-RPC on loopback.</summary>
internal sealed class SandboxServer : IAsyncDisposable
{
    private readonly KestrelServer kestrel;

    private SandboxServer(KestrelServer kestrel)
    {
        this.kestrel = kestrel;
        Url = new(new(kestrel.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.Single()), "/rpc");
    }

    /// <summary>The JSON-RPC endpoint.</summary>
    public Uri Url { get; }

    /// <exception cref="IOException">The port is in use.</exception>
    public static async Task<SandboxServer> StartAsync(SandboxOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentOutOfRangeException.ThrowIfNegative(options.Port);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Port, IPEndPoint.MaxPort);

        var chain = new SandboxChain(new Catalogue(options.Classes), new ChainClock(options.Time));
        var dispatcher = new Dispatcher([
            .. new BlockMethods(chain).All,
            .. new StateMethods(chain).All,
            .. new TransactionMethods(chain).All,
            .. new ControlMethods(chain).All,
        ]);

        // Kestrel with no host around it, which would take over the process's Ctrl+C, settings and console.
        var settings = new KestrelServerOptions { AddServerHeader = false };
        settings.Limits.MaxRequestBodySize = HttpEndpoint.MaxBodyBytes;
        settings.Listen(IPAddress.Loopback, options.Port);
        var sockets = new SocketTransportFactory(
            Options.Create(new SocketTransportOptions()),
            NullLoggerFactory.Instance
        );
        var kestrel = new KestrelServer(Options.Create(settings), sockets, NullLoggerFactory.Instance);
        try
        {
            await kestrel.StartAsync(new HttpEndpoint(dispatcher), cancellation);
            return new(kestrel);
        }
        catch
        {
            kestrel.Dispose();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        await kestrel.StopAsync(patience.Token);
        kestrel.Dispose();
    }
}
