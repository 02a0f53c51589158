using System.Net;
using Guardian.Protocol.Network;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Guardian.Client;

public static class GuardianClientExtensions
{
    /// <summary>Adds an <see cref="IGuardianClient"/>, which connects when the host starts.</summary>
    /// <param name="gateways">The gateway port of each silo; by default 30000 on loopback.</param>
    public static IServiceCollection AddGuardianClient(
        this IServiceCollection services,
        params IPEndPoint[] gateways
    ) =>
        services
            .AddOrleansClient(client =>
                client
                    .UseStaticClustering(
                        gateways.Length > 0 ? gateways : [new(IPAddress.Loopback, WireFormat.DefaultGatewayPort)]
                    )
                    .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = WireFormat.ClusterId)
            )
            .AddGuardianWireFormat()
            .AddSingleton<IGuardianClient, GuardianClient>();
}
