using Guardian.Grains;
using Guardian.Grains.Following;
using Guardian.Grains.Guardians;
using Guardian.Protocol.Network;
using Guardian.Silo.Access;
using Guardian.Silo.Cluster;
using Guardian.Silo.Delivery;
using Guardian.Silo.Following;
using Guardian.Silo.Http;
using Guardian.Silo.Peers;
using Guardian.Silo.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Guardian.Silo;

/// <summary>One operator's deployment: a silo with its storage, bus, channels and HTTP server.</summary>
internal sealed class Node : IAsyncDisposable
{
    private readonly WebApplication app;

    private Node(WebApplication app) => this.app = app;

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
        // A wrong address fails here in one line, and not later inside a grain.
        await settings.Chain.GetChainIdAsync(cancellation);
        var database = await Database.OpenAsync(settings.Database, cancellation);

        // An empty builder reads no settings from the environment or the working folder.
        var builder = WebApplication.CreateEmptyBuilder(new());
        settings.Logging?.Invoke(builder.Logging);
        builder
            .Services.AddSingleton<IHostLifetime, OwnedLifetime>()
            .AddSingleton(settings)
            .AddSingleton(settings.Chain)
            .AddSingleton(settings.Timing)
            .AddSingleton(TimeProvider.System)
            .AddSingleton(database)
            .AddSingleton<IAccountDirectory, AccountDirectory>()
            .AddSingleton<IChainJournal, ChainJournal>()
            .AddSingleton<IVoteLog, VoteLog>()
            .AddSingleton<IGuardianSeats, GuardianSeats>()
            .AddOrleans(silo => silo.AddAccess(settings).AddCluster(settings, database))
            .AddGuardianWireFormat()
            .AddRelaying(settings)
            .AddDelivery(settings)
            .AddHostedService<FollowerKeeper>()
            .AddHostedService<HeadListener>()
            .AddHealthChecks()
            .AddCheck<FollowerKeeper>("follower");
        builder.AddHttp(settings);
        customize?.Invoke(builder.Services);

        var node = new Node(builder.Build());
        try
        {
            node.app.MapRoutes();
            await node.app.StartAsync(cancellation);
            await node.Services.GetRequiredService<IGrainFactory>().Follower().GetAlarmAsync();
            return node;
        }
        catch
        {
            await node.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        var database = Services.GetRequiredService<Database>();

        // Everything is stored before it is acted on, so there is nothing worth a long wait.
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(3));
        try
        {
            await app.StopAsync(patience.Token);
        }
        catch (OperationCanceledException) { }

        await app.DisposeAsync();
        database.Close();
    }
}
