using System.Threading.RateLimiting;

namespace Guardian.Grains.Accounts;

/// <summary>The queues that a silo's accounts share, so that a crowd of them does not crowd out what is urgent.</summary>
/// <param name="routineWrites">Fewer than the database has connections.</param>
/// <param name="asksASecond">What a guardian takes from one peer.</param>
internal sealed class Pacing(int routineWrites, int asksASecond) : IDisposable
{
    private const int Ticks = 10;

    private readonly ConcurrencyLimiter writes = new(new() { PermitLimit = routineWrites, QueueLimit = int.MaxValue });

    private readonly PartitionedRateLimiter<PublicKey> asks = PartitionedRateLimiter.Create((PublicKey guardian) =>
        RateLimitPartition.GetTokenBucketLimiter(guardian, _ => new()
        {
            TokenLimit = asksASecond,
            TokensPerPeriod = asksASecond / Ticks,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1) / Ticks,
            QueueLimit = int.MaxValue,
        }));

    /// <summary>A place for the write of a block that raises no question.</summary>
    public ValueTask<RateLimitLease> RoutineWriteAsync() => writes.AcquireAsync();

    /// <summary>
    /// Waits for a turn to ask this guardian for a lock. Every guardian gets a wave's requests in the same order, so
    /// that an account's votes come together.
    /// </summary>
    public async Task AskAsync(PublicKey guardian) => (await asks.AcquireAsync(guardian)).Dispose();

    public void Dispose()
    {
        writes.Dispose();
        asks.Dispose();
    }
}
