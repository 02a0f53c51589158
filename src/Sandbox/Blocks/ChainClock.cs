namespace Guardian.Sandbox.Blocks;

/// <summary>
/// The time that new blocks carry, in Unix seconds: a real clock, plus however far it has been moved.
/// </summary>
internal sealed class ChainClock(TimeProvider time)
{
    /// <summary>The last second of the year 9999, beyond which clients could not read a block's time.</summary>
    public const ulong Latest = 253_402_300_799;

    private long shift;
    private ulong? pinned;

    public ulong Now => pinned ?? (ulong)Math.Max(0, time.GetUtcNow().ToUnixTimeSeconds() + shift);

    public void Advance(ulong seconds)
    {
        shift += (long)seconds;
        pinned += seconds;
    }

    /// <summary>The next block carries exactly this time, however late it comes.</summary>
    public void Set(ulong timestamp) =>
        (pinned, shift) = (timestamp, (long)timestamp - time.GetUtcNow().ToUnixTimeSeconds());

    public ulong StampBlock()
    {
        var now = Now;
        pinned = null;
        return now;
    }
}
