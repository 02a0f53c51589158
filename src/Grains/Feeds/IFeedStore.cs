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
