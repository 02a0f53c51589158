using System.Threading.RateLimiting;

namespace Guardian.Silo.Http;

/// <summary>How large and how frequent requests may be.</summary>
internal static class Limits
{
    public const int MaxBodyBytes = Protocol.Network.Packed.MaxBytes;

    /// <summary>For one IP address, over all routes.</summary>
    public const int RequestsASecond = 500,
        Burst = 1000;

    /// <summary>The stricter limit on making a passkey and on signing in, which anyone may try.</summary>
    public const string Anonymous = "anonymous";

    public static RateLimitPartition<T> Bucket<T>(T key, int aSecond, int burst) =>
        RateLimitPartition.GetTokenBucketLimiter(key, _ => new()
            {
                TokenLimit = burst,
                TokensPerPeriod = aSecond,
                ReplenishmentPeriod = TimeSpan.FromSeconds(1),
            });
}
