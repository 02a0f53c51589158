namespace Guardian.Grains.Following;

/// <summary>What the follower stores.</summary>
/// <param name="ChainId">A database belongs to one chain.</param>
/// <param name="Block">Every account has stored its part of the chain up to here.</param>
internal sealed record Cursor(Felt ChainId, ulong Block)
{
    public IReadOnlyList<Backlog.Rewind> Rewinds { get; init; } = [];

    /// <summary>Later than any block that a reorg has undone; null before the first.</summary>
    public DateTimeOffset? LastReorg { get; init; }
}
