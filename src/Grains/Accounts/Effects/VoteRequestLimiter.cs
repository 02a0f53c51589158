using System.Threading.RateLimiting;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Limits the rate of a silo's requests for votes on locks, so that guardians do not refuse a wave of them. Every
/// guardian gets the requests in the same order, so one account's votes arrive together.
/// </summary>
/// <param name="aSecond">What a guardian takes from one peer.</param>
internal sealed class VoteRequestLimiter(int aSecond) : IDisposable
{
    private const int Ticks = 10;

    private readonly PartitionedRateLimiter<PublicKey> turns = PartitionedRateLimiter.Create(
        (PublicKey guardian) => RateLimitPartition.GetTokenBucketLimiter(guardian, _ => new()
                {
                    TokenLimit = aSecond,
                    TokensPerPeriod = aSecond / Ticks,
                    ReplenishmentPeriod = TimeSpan.FromSeconds(1) / Ticks,
                    QueueLimit = int.MaxValue,
                })
    );

    public async Task WaitAsync(PublicKey guardian) => (await turns.AcquireAsync(guardian)).Dispose();

    public void Dispose() => turns.Dispose();
}
