namespace Guardian.Grains;

/// <summary>How often a node polls, and how long it waits.</summary>
internal sealed record Timing
{
    /// <summary>
    /// Between two polls for a new block. Each takes two requests, so the default stays under one a second.
    /// </summary>
    public TimeSpan Poll { get; init; } = TimeSpan.FromSeconds(2.5);

    /// <summary>A node whose last block is older than this is behind. Null for a chain that may stand still.</summary>
    public TimeSpan? MaxBlockAge { get; init; }

    /// <summary>
    /// How long the first guardian leaves a lock that it voted for to the node that asked. The second waits a quarter more,
    /// and the others a half more.
    /// </summary>
    public TimeSpan LockBackup { get; init; } = TimeSpan.FromSeconds(8);

    public bool IsDevelopmentChain => MaxBlockAge is null;

    /// <summary>Between two checks of an account's deadlines, while it has any.</summary>
    public TimeSpan Reminder { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>
    /// How long the first guardian leaves an incident to the wallet. The second waits twice that, and so on.
    /// </summary>
    public TimeSpan Standby { get; init; } = TimeSpan.FromMinutes(5);
}
