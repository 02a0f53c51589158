using System.Diagnostics;
using Guardian.Protocol;
using Guardian.Protocol.Network;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Orleans.Configuration;
using Orleans.Messaging;

namespace Guardian.Client;

/// <summary>
/// An Orleans client in a container of its own, so that the backend may have another, or be a silo itself. It connects
/// in the background, so that the backend starts while the cluster is down.
/// </summary>
internal sealed class Connection : IClientConnectionRetryFilter, IAsyncDisposable, IDisposable
{
    private const int WalletGrainCount = 64;

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100),
        LongestPause = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource closing = new();
    private readonly TimeSpan patience;
    private readonly ServiceProvider services;
    private readonly Task connecting;
    private volatile Exception? lastFailure;
    private int disposed;

    public Connection(IOptions<GuardianClientOptions> options, ILoggerFactory logging)
    {
        patience = options.Value.Patience;
        services = new ServiceCollection()
            .AddSingleton(logging)
            .AddSingleton<IClientConnectionRetryFilter>(this)
            .AddSingleton<IGatewayListProvider>(new GatewayList(options.Value.Gateways))
            .AddOrleansClient(client => Configure(client, options.Value))
            .AddGuardianWireFormat(ProtocolJson.ForReplies)
            .BuildServiceProvider();
        Cluster = services.GetRequiredService<IClusterClient>();
        connecting = Task.Run(() => ((IHostedService)Cluster).StartAsync(closing.Token));
    }

    public IClusterClient Cluster { get; }

    /// <summary>Repeats a call through any gateway until it is answered, or the options' Patience has passed.</summary>
    public async Task<T> CallAsync<T>(Func<IWalletGrain, Task<T>> call, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        for (var pause = FirstPause; ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            ObjectDisposedException.ThrowIf(disposed != 0, typeof(IGuardianClient));
            try
            {
                await connecting.WaitAsync(LongestPause, cancellation).ConfigureAwait(false);
                var wallet = Cluster.GetGrain<IWalletGrain>(Random.Shared.Next(WalletGrainCount));
                return await call(wallet).WaitAsync(cancellation).ConfigureAwait(false);
            }
            catch (Exception error) when (error is not GuardianException { Error: not GuardianError.Unavailable })
            {
                cancellation.ThrowIfCancellationRequested();
                if (Stopwatch.GetElapsedTime(started) + pause > patience)
                {
                    var cause = connecting.IsCompleted ? error : lastFailure ?? error;
                    throw error as GuardianException
                        ?? new(GuardianError.Unavailable, $"The cluster cannot be reached. {cause.Message}");
                }
            }

            await Task.Delay(pause * (0.5 + Random.Shared.NextDouble()), cancellation).ConfigureAwait(false);
        }
    }

    public async Task<bool> ShouldRetryConnectionAttempt(Exception exception, CancellationToken cancellationToken)
    {
        lastFailure = exception;
        await Task.Delay(TimeSpan.FromSeconds(1), cancellationToken).ConfigureAwait(false);
        return true;
    }

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref disposed, 1) != 0)
            return;
        await closing.CancelAsync().ConfigureAwait(false);
        await connecting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using var limit = new CancellationTokenSource(LongestPause);
        await ((IHostedService)Cluster).StopAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await services.DisposeAsync().ConfigureAwait(false);
        closing.Dispose();
    }

    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();

    private static void Configure(IClientBuilder client, GuardianClientOptions options)
    {
        client
            .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = WireFormat.ClusterId)
            .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = GatewayList.Refresh)
            .AddActivityPropagation();
        if (options.Certificate is { } certificate)
        {
            var tls = ClusterTrust.Options(certificate, options.Authority, peerIsSilo: true);
            client.Configure<ClientConnectionOptions>(connections =>
                connections.ConfigureConnection(connection => connection.UseClientTls(tls))
            );
        }
    }
}
