using System.Data.Common;
using System.Net.Sockets;
using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Grains.Guardians;
using Guardian.Grains.Kinds;
using Guardian.Protocol;
using Guardian.Protocol.Network;
using Guardian.Silo.Access;
using Guardian.Silo.Cluster;
using Guardian.Silo.Delivery;
using Guardian.Silo.Following;
using Guardian.Silo.Health;
using Guardian.Silo.Http;
using Guardian.Silo.Operating;
using Guardian.Silo.Peers;
using Guardian.Silo.Storage;
using Guardian.Silo.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Guardian.Silo;

/// <summary>One operator's deployment: a silo with its storage, bus, channels and HTTP server.</summary>
internal sealed class Node : IAsyncDisposable
{
    private readonly WebApplication app;
    private readonly NodeSettings settings;
    private readonly SiloState state;
    private WebApplication? monitoring;

    private Node(WebApplication app, NodeSettings settings) =>
        (this.app, this.settings, state) = (app, settings, app.Services.GetRequiredService<SiloState>());

    /// <summary>Completes, with the cause, when this silo cannot go on. Its process must then start again.</summary>
    public Task<string> Failed => state.Failed;

    public IServiceProvider Services => app.Services;

    public Uri PublicUrl => Services.GetRequiredService<Site>().Url;

    /// <summary>Returns once the node follows the chain and takes requests.</summary>
    /// <param name="customize">Runs last, so it can replace any service.</param>
    public static async Task<Node> StartAsync(
        NodeSettings settings,
        Action<IServiceCollection>? customize = null,
        CancellationToken cancellation = default
    )
    {
        ClusterSetup.RequireFreePorts(settings);

        // A wrong address fails here in one line, and not later inside a grain.
        if (!settings.StartsWithoutChain)
            await settings.Chain.GetChainIdAsync(cancellation);
        await settings.Chain.RequireSupportedVersionAsync(cancellation);
        var database = await Database.OpenAsync(settings.Database, cancellation);

        // An empty builder reads no settings from the environment or the working folder.
        var builder = WebApplication.CreateEmptyBuilder(new());
        settings.Logging?.Invoke(builder.Logging);
        builder
            .Services.AddSingleton<IHostLifetime, OwnedLifetime>()
            .AddSingleton(settings)
            .AddSingleton(settings.Chain)
            .AddSingleton(settings.Timing)
            .AddSingleton(settings.Display)
            .AddSingleton(TimeProvider.System)
            .AddSingleton(database)
            .AddSingleton(_ => new VoteRequestLimiter(PeerRoutes.RequestsASecond))
            .AddSingleton<AccountKinds>()
            .AddSingleton<RuleContexts>()
            .AddSingleton<IAccountDirectory, AccountDirectory>()
            .AddSingleton<IChainJournal, ChainJournal>()
            .AddSingleton<IVoteLog, VoteLog>()
            .AddSingleton<GuardianDirectory>()
            .AddSingleton<IGuardianDirectory, CountedGuardianDirectory>()
            .AddOrleans(silo =>
                silo.AddAccess(settings).AddCluster(settings, database).AddTelemetry(settings).AddOperatorConsole()
            )
            .AddGuardianWireFormat(ProtocolJson.Options)
            .AddRelaying(settings)
            .AddDelivery(settings)
            .AddSingleton<FollowerMonitor>()
            .AddHostedService(services => services.GetRequiredService<FollowerMonitor>())
            .AddSingleton<DatabaseCheck>()
            .AddHostedService(services => services.GetRequiredService<DatabaseCheck>())
            .AddHostedService<HeadListener>()
            .AddHealthChecks()
            .AddCheck<FollowerMonitor>("follower")
            .AddCheck<DatabaseCheck>("database");
        builder.AddHttp(settings);
        customize?.Invoke(builder.Services);

        var node = new Node(builder.Build(), settings);
        try
        {
            await node.StartAsync(cancellation);
            return node;
        }
        catch
        {
            await node.DisposeAsync();
            throw;
        }
    }

    /// <summary>Drains, finishes the requests under way, and leaves the cluster.</summary>
    public async ValueTask DisposeAsync()
    {
        var (database, wasReady) = (Services.GetRequiredService<Database>(), state.IsReady);
        state.Drain();
        if (wasReady)
            await Task.Delay(settings.Drain);

        // Everything is stored before it is acted on. The wait is for the sake of callers, and of the other silos.
        using var timeout = new CancellationTokenSource(
            TimeSpan.FromSeconds(wasReady && settings.Database is PostgresSettings ? 25 : 3)
        );
        await app.StopAsync(timeout.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (monitoring is not null)
            await monitoring.DisposeAsync();
        await app.DisposeAsync();
        database.Close();
    }

    private async Task StartAsync(CancellationToken cancellation)
    {
        app.MapRoutes();
        if (settings.Monitoring.Listen is { } listen)
            await (monitoring = MonitoringServer.Create(listen, Services)).StartAsync(cancellation);

        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var starting = app.StartAsync(abandon.Token);
        if (await Task.WhenAny(starting, Failed) == Failed)
        {
            await abandon.CancelAsync();
            throw new IOException($"This silo could not join its cluster: {await Failed}");
        }

        try
        {
            await starting;
        }
        catch (Exception error) when (error.GetBaseException() is SocketException or DbException or OrleansException)
        {
            throw new IOException(
                $"The silo at {settings.Address}, ports {settings.SiloPort} and {settings.GatewayPort}, could not "
                    + $"start: {(error is IOException ? error : error.GetBaseException()).Message}"
            );
        }

        // A database of another chain fails here.
        if (!settings.StartsWithoutChain)
            await Services.GetRequiredService<IGrainFactory>().Follower().GetAlarmAsync();
        state.Start();
    }
}
