using Guardian.Protocol.Network;
using Orleans.Concurrency;

namespace Guardian.Grains.Feeds;

/// <summary>
/// The feed's one writer. What arrives during a write goes into the next, so a wave costs few of them.
/// </summary>
[GrainType("feed")]
[Reentrant]
internal sealed class FeedGrain(IFeedStore store, TimeProvider clock) : Grain, IFeedGrain
{
    private const int MaxBatch = 100;

    private static readonly TimeSpan Retention = TimeSpan.FromDays(30),
        PrunePause = TimeSpan.FromHours(1);

    private GroupCommit<Announcement>? writes;
    private TaskCompletionSource nextAppend = new();
    private DateTimeOffset pruned;

    private string Tenant => this.GetPrimaryKeyString();

    public async Task AppendAsync(Announcement[] announcements)
    {
        var tenant = Tenant;
        writes ??= new(MaxBatch, batch => store.AppendAsync(tenant, [.. batch.DistinctBy(one => one.Key)]));

        // One after another, or a later event could be stored after an earlier one had failed.
        foreach (var announcement in announcements)
            await writes.AddAsync(announcement);

        var readers = nextAppend;
        nextAppend = new();
        readers.SetResult();
        if (clock.GetUtcNow() is var now && now > pruned + PrunePause)
        {
            pruned = now;
            await store.PruneAsync(tenant, now - Retention);
        }
    }

    public async Task<IReadOnlyList<FeedEvent>> ReadAsync(
        long after,
        int limit,
        TimeSpan wait,
        CancellationToken cancellation
    )
    {
        var appended = nextAppend.Task;
        var events = await store.ResumeAsync(Tenant, after, limit);
        if (events.Count > 0 || wait == TimeSpan.Zero)
            return events;
        await appended.WaitAsync(wait, clock, cancellation).IgnoringFailure();
        return appended.IsCompleted ? await store.ResumeAsync(Tenant, after, limit) : [];
    }
}
