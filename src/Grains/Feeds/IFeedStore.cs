using Guardian.Protocol.Network;

namespace Guardian.Grains.Feeds;

internal interface IFeedStore
{
    /// <summary>
    /// Numbers those that are new on from the last one stored, and stores all or none. It fails when another writer
    /// has taken those numbers, so a reader never sees a gap that is filled later.
    /// </summary>
    Task AppendAsync(string tenant, IReadOnlyList<Announcement> announcements);

    Task<IReadOnlyList<FeedEvent>> ReadAsync(string tenant, long after, int limit);

    /// <summary>Zero for an empty feed.</summary>
    Task<long> GetLastIdAsync(string tenant);

    /// <summary>Keeps the last event whatever its age, since ids go on from it.</summary>
    Task PruneAsync(string tenant, DateTimeOffset before);
}

internal static class FeedStoreExtensions
{
    /// <summary>Reads on from an id, and refuses when that would pass over events.</summary>
    public static async Task<IReadOnlyList<FeedEvent>> ResumeAsync(
        this IFeedStore store,
        string tenant,
        long after,
        int limit
    )
    {
        var events = await store.ReadAsync(tenant, after, limit);
        if (after > 0 && events is [var first, ..] && first.Id != after + 1)
            throw new GuardianException(GuardianError.FeedExpired, $"The oldest event that is kept is {first.Id}.");
        if (after > 0 && events.Count == 0 && await store.GetLastIdAsync(tenant) is var last && last < after)
            throw new GuardianException(GuardianError.FeedExpired, $"The feed ends at event {last}.");
        return events;
    }
}
