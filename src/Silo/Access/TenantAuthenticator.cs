using System.Threading.RateLimiting;
using Guardian.Protocol.Network;
using Guardian.Silo.Http;

namespace Guardian.Silo.Access;

/// <summary>Checks a backend's API key and rate, for the client and /v1 alike, before its request is parsed.</summary>
internal sealed class TenantAuthenticator(AccessKeys keys) : IDisposable
{
    // Counted only once the key is known to be good, so that nobody can use up another's allowance.
    private readonly PartitionedRateLimiter<(string Tenant, int Rate)> limiter = PartitionedRateLimiter.Create(
        ((string Tenant, int Rate) caller) => Limits.Bucket(caller, caller.Rate, burst: 2 * caller.Rate)
    );

    /// <returns>The tenant's name.</returns>
    public async Task<string> AdmitAsync(string? key)
    {
        var known = await keys.CheckAsync(Role.Tenant, key)
            ?? throw new GuardianException(GuardianError.Unauthorized, "The API key is missing, wrong or revoked.");
        using var lease = limiter.AttemptAcquire((known.Holder, known.CallsASecond!.Value));
        return lease.IsAcquired
            ? known.Holder
            : throw new GuardianException(
                GuardianError.TooManyRequests,
                $"This backend may make {known.CallsASecond} calls a second. Try again in a second."
            );
    }

    public void Dispose() => limiter.Dispose();
}
