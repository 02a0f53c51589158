namespace Guardian.Grains.Following;

/// <summary>Reads every block, and hands each enrolled account its part. A cluster has one.</summary>
[Alias("follower")]
internal interface IFollowerGrain : IGrainWithStringKey
{
    const string Key = "chain";

    /// <summary>
    /// Catches up, and returns the last block read. The account gets every later one, and every reorg.
    /// </summary>
    [Alias("watch")]
    Task<ulong> AddAccountAsync(Address account);

    [Alias("unwatch")]
    Task RemoveAccountAsync(Address account);

    /// <summary>The last block of which this account has stored its part.</summary>
    [Alias("position")]
    Task<ulong> GetPositionAsync(Address account);

    /// <summary>Why the node is behind the chain; null when it is not. Calling it keeps the follower running.</summary>
    [Alias("alarm")]
    Task<string?> GetAlarmAsync();

    [Alias("progress")]
    Task<FollowerProgress> GetProgressAsync();

    /// <summary>Reads the chain now, without waiting for the next poll.</summary>
    [Alias("wake")]
    Task WakeAsync();
}

/// <param name="Stored">The last block of which every account has stored its part.</param>
/// <param name="Head">The Starknet node's last block, when it last answered.</param>
/// <param name="BlockTime">Of the last block read; null until one has been.</param>
internal sealed record FollowerProgress(ulong Stored, ulong Head, DateTimeOffset? BlockTime)
{
    public ulong Lag => Head - Math.Min(Head, Stored);
}
