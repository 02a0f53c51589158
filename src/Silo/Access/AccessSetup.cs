using Guardian.Client;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;

namespace Guardian.Silo.Access;

/// <summary>Who may connect to a silo, and what a client may call.</summary>
internal static class AccessSetup
{
    /// <summary>Above one account's part of the largest block. A longer message closes its connection.</summary>
    private const int MaxMessageBytes = 16 << 20;

    public static ISiloBuilder AddAccess(this ISiloBuilder silo, NodeSettings settings)
    {
        silo.Services.AddSingleton<AccessKeys>()
            .AddSingleton<TenantAuthenticator>()
            .AddSingleton<ClusterSecrets>()
            .AddSingleton<SiloCallFilter>()
            .AddSingleton<IIncomingGrainCallFilter>(provider => provider.GetRequiredService<SiloCallFilter>())
            .AddSingleton<IOutgoingGrainCallFilter>(provider => provider.GetRequiredService<SiloCallFilter>());
        silo.Configure<SiloMessagingOptions>(messages => messages.MaxMessageBodySize = MaxMessageBytes);
        if (settings.ClusterTls is not var (certificate, authority))
            return silo;

        var silos = ClusterTrust.Options(certificate, authority, peerIsSilo: true);
        var backends = ClusterTrust.Options(certificate, authority, peerIsSilo: false);
        return silo.Configure<SiloConnectionOptions>(connections =>
        {
            connections.ConfigureSiloOutboundConnection(connection => connection.UseClientTls(silos));
            connections.ConfigureSiloInboundConnection(connection => connection.UseServerTls(silos));
            connections.ConfigureGatewayInboundConnection(connection => connection.UseServerTls(backends));
        });
    }
}
