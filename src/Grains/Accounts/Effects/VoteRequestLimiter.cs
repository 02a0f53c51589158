using System.Threading.RateLimiting;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Queues a silo's requests for a lock, so that a wave of them is not turned away. Every guardian gets them in the same
/// order, and so an account's votes come together.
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
