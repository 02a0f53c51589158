using System.Net;
using System.Net.Sockets;
using Guardian.Grains.Accounts;
using Guardian.Protocol.Network;
using Guardian.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Providers;
using Orleans.Serialization;
using Orleans.Storage;

namespace Guardian.Silo.Cluster;

/// <summary>How silos find and watch each other, and where Orleans keeps state and reminders.</summary>
internal static class ClusterSetup
{
    public static ISiloBuilder AddCluster(this ISiloBuilder silo, NodeSettings settings, Database database)
    {
        var source = (database.Settings.Invariant, database.Source);
        if (database.Settings is PostgresSettings)
        {
            silo.UseAdoNetClustering(table => (table.Invariant, table.DataSource) = source)
                .Configure<ClusterMembershipOptions>(membership => SetProbes(membership, settings.Probe));
        }
        else
        {
            silo.UseDevelopmentClustering(new IPEndPoint(settings.Address, settings.SiloPort));
        }

        silo.Services.AddHostedService<AccountResumer>()
            .AddSingleton<IGrainStorageSerializer, StateSerializer>()
            .AddKeyedSingleton<IGrainStorage>(AccountGrain.Storage, (services, _) =>
                new AccountStorage(
                    services.GetRequiredKeyedService<IGrainStorage>(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME),
                    services.GetRequiredService<IGrainStorageSerializer>(),
                    database
                )
            )
            .AddSingleton<SiloState>()
            .AddSingleton<IFatalErrorHandler>(services => services.GetRequiredService<SiloState>());

        // Orleans sends only its own and the runtime's exceptions between silos. For one of Npgsql's or the Starknet
        // client's, the caller would get the serializer's complaint, or no reply at all.
        return silo.Configure<ExceptionSerializationOptions>(exceptions =>
                exceptions.SupportedExceptionTypeFilter = _ => true
            )
            .ConfigureEndpoints(settings.Address, settings.SiloPort, settings.GatewayPort)
            .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = WireFormat.ClusterId)
            .Configure<GrainCollectionOptions>(collection =>
            {
                // At mainnet's peak, Orleans' quarter of an hour would keep 770,000 accounts in memory.
                collection.CollectionQuantum = TimeSpan.FromSeconds(5);
                collection.ClassSpecificCollectionAge[typeof(AccountGrain).FullName!] = TimeSpan.FromSeconds(25);
            })
            .Configure<ReminderOptions>(reminders =>
            {
                reminders.MinimumReminderPeriod = settings.Timing.Reminder;

                // A silo that took over reminders while the database was down has none of them until it reads again.
                reminders.RefreshReminderListPeriod = TimeSpan.FromMinutes(1);
            })
            .AddAdoNetGrainStorageAsDefault(storage => (storage.Invariant, storage.DataSource) = source)
            .UseAdoNetReminderService(reminders => (reminders.Invariant, reminders.DataSource) = source);
    }

    /// <summary>Orleans would share a port with another silo in silence, and a caller could reach either.</summary>
    public static void RequireFreePorts(NodeSettings settings)
    {
        foreach (var port in (int[])[settings.SiloPort, settings.GatewayPort])
        {
            using var socket = new Socket(settings.Address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(settings.Address, port));
            }
            catch (SocketException error)
            {
                throw new IOException($"The silo cannot listen on port {port} of {settings.Address}: {error.Message}");
            }
        }
    }

    // When every silo has died, new ones join only once the old have missed three heartbeats: 90 s by default.
    private static void SetProbes(ClusterMembershipOptions membership, TimeSpan probe)
    {
        (membership.ProbeTimeout, membership.MinProbeTimeout, membership.MaxProbeTimeout) = (probe, probe, 2 * probe);
        (membership.IAmAliveTablePublishTimeout, membership.TableRefreshTimeout) = (1.5 * probe, 2.5 * probe);
    }
}
