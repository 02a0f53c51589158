using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http.Features;

namespace Guardian.Silo.Http;

/// <summary>Where users reach this node. It never comes from a request's Host header.</summary>
internal sealed class Site(NodeSettings settings, IServer server)
{
    // Passkeys need a host name, so the default is not the loopback address itself.
    public Uri Url =>
        settings.PublicUrl
        ?? new UriBuilder(server.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.First())
        {
            Host = "localhost",
        }.Uri;

    /// <summary>The token is in the fragment, which browsers send to no server, proxy or log.</summary>
    public Uri Link(Address account, string token) => new(Url, $"account#{account}.{token}");
}
