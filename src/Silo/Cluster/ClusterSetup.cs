using System.Net;
using Guardian.Protocol.Network;
using Guardian.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Storage;

namespace Guardian.Silo.Cluster;

/// <summary>Where Orleans keeps membership, state and reminders.</summary>
internal static class ClusterSetup
{
    public static ISiloBuilder AddCluster(this ISiloBuilder silo, NodeSettings settings, Database database)
    {
        var source = (database.Settings.Invariant, database.Source);
        if (database.Settings is PostgresSettings)
        {
            silo.UseAdoNetClustering(table => (table.Invariant, table.DataSource) = source)
                .ConfigureEndpoints(IPAddress.Loopback, settings.SiloPort, settings.GatewayPort);
        }
        else
        {
            silo.UseLocalhostClustering(
                settings.SiloPort, settings.GatewayPort, new IPEndPoint(IPAddress.Loopback, settings.SiloPort));
        }

        return silo
            .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = WireFormat.ClusterId)
            .Configure<ReminderOptions>(reminders => reminders.MinimumReminderPeriod = settings.Timing.Reminder)
            .ConfigureServices(services => services.AddSingleton<IGrainStorageSerializer, StateSerializer>())
            .AddAdoNetGrainStorageAsDefault(storage => (storage.Invariant, storage.DataSource) = source)
            .UseAdoNetReminderService(reminders => (reminders.Invariant, reminders.DataSource) = source);
    }
}
