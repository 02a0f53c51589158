using Guardian.Silo.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Guardian.Silo.Peers;

/// <summary>What a node says of itself. Whoever controls its URL can say anything, so an operator confirms the key.</summary>
internal sealed record NodeIdentity(PublicKey Key, string Name);

/// <summary>Tells anyone the node's public key and name, so that other operators can add it by its URL.</summary>
internal static class IdentityRoute
{
    public static void MapIdentity(this IEndpointRouteBuilder routes) =>
        routes.MapGet(PeerProtocol.Identity, (NodeSettings settings, Site site) =>
            Json.Reply(new NodeIdentity(settings.Identity.Key, settings.Name ?? site.Url.IdnHost))
        );
}
