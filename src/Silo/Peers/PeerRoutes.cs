using System.Globalization;
using System.Threading.RateLimiting;
using Guardian.Grains;
using Guardian.Grains.Guardians;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;
using Guardian.Silo.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Guardian.Silo.Peers;

/// <summary>The guardian protocol, served to the peers in this node's settings.</summary>
internal sealed class PeerRoutes(NodeSettings settings, IGrainFactory grains, TimeProvider clock) : IDisposable
{
    public const int RequestsASecond = 100,
        Burst = 200;

    // Counted only once a request is authentic, so that nobody can use up another's allowance.
    private readonly PartitionedRateLimiter<(PublicKey Peer, bool Reserve)> limiter = PartitionedRateLimiter.Create(
        ((PublicKey, bool) allowance) => Limits.Bucket(allowance, RequestsASecond, Burst)
    );

    private IGuardianGrain Guardian => grains.Guardian(settings.Identity.Key);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost(PeerProtocol.Votes, async (HttpRequest request, CancellationToken cancellation) =>
            Json.Reply(await Guardian.AskAsync(await ReadAsync(request, PeerProtocol.Votes), cancellation))
        );
        routes.MapPost(PeerProtocol.Endorsements, async (HttpRequest request, CancellationToken cancellation) =>
        {
            await Guardian.ForwardAsync(await ReadAsync(request, PeerProtocol.Endorsements), cancellation);
            return Results.NoContent();
        });
    }

    public void Dispose() => limiter.Dispose();

    private async Task<SignedBallot> ReadAsync(HttpRequest request, string route)
    {
        if (
            request.Headers.Authorization.ToString().Split(' ')
                is not [PeerProtocol.Scheme, var caller, var seconds, var r, var s]
            || !PublicKey.TryParse(caller, out var key)
            || !uint.TryParse(seconds, CultureInfo.InvariantCulture, out var time)
            || !Felt.TryParse(r, out var signatureR)
            || !Felt.TryParse(s, out var signatureS)
        )
        {
            throw Unauthorized("The request is not signed.");
        }

        if (!settings.Peers.Any(peer => peer.Key == key))
            throw Unauthorized("The key is not among this node's peers.");
        if ((DateTimeOffset.FromUnixTimeSeconds(time) - clock.GetUtcNow()).Duration() > PeerProtocol.ClockSkew)
            throw Unauthorized("The request's time is more than two minutes from this node's.");
        var body = await Json.ReadBytesAsync(request);
        if (
            !key.Verify(PeerProtocol.RequestHash(settings.Identity.Key, route, time, body), new(signatureR, signatureS))
        )
        {
            throw Unauthorized("The signature is not for this request to this node.");
        }

        // Locks have a reserve, so that neither they nor a peer's other requests can crowd the other out.
        var ballot = TryParse(body);
        var isLock = ballot is { Ballot.Action.IsLock: true };
        return (isLock && TryAcquire(key, reserve: true)) || TryAcquire(key, reserve: false)
            ? ballot ?? Packed.Parse<SignedBallot>(body)
            : throw Refusal.TooManyRequests();
    }

    private bool TryAcquire(PublicKey peer, bool reserve)
    {
        using var lease = limiter.AttemptAcquire((peer, reserve));
        return lease.IsAcquired;
    }

    private static SignedBallot? TryParse(byte[] body)
    {
        try
        {
            return Packed.Parse<SignedBallot>(body);
        }
        catch (GuardianException)
        {
            return null;
        }
    }

    private static Refusal Unauthorized(string why) => new(StatusCodes.Status401Unauthorized, "unauthorized", why);
}
