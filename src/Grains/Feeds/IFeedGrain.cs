using Guardian.Protocol.Network;

namespace Guardian.Grains.Feeds;

/// <summary>One tenant's events, keyed by the tenant's name.</summary>
[Alias("feed")]
internal interface IFeedGrain : IGrainWithStringKey
{
    /// <summary>The feed of accounts that no tenant has. Only the operator sees it.</summary>
    const string NoTenant = "-";

    /// <summary>Returns once they are stored. One that was stored before is passed over.</summary>
    [Alias("append")]
    Task AppendAsync(Announcement[] announcements);

    [Alias("read")]
    Task<IReadOnlyList<FeedEvent>> ReadAsync(long after, int limit, TimeSpan wait, CancellationToken cancellation);
}

/// <summary>An event that has no id yet.</summary>
/// <param name="Key">The same in every attempt to store it.</param>
internal sealed record Announcement(string Key, string Tenant, FeedEvent Event);
