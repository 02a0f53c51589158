using System.Security.Cryptography;
using Guardian.Grains.Notices;

namespace Guardian.Grains.Accounts;

/// <summary>All that the rules get from outside the record: the time, the node's settings, and randomness.</summary>
/// <param name="seed">The same seed gives the same bytes, so that a test can repeat a decision.</param>
internal sealed class RuleContext(DateTimeOffset now, Timing timing, byte[]? seed = null)
{
    private int drawn;

    public DateTimeOffset Now => now;

    public Timing Timing => timing;

    public Display Display { get; init; } = Display.Plain;

    public IReadOnlyList<INoticeChannel> Channels { get; init; } = [];

    /// <summary>32 bytes that nobody can guess.</summary>
    public byte[] NextRandomBytes() =>
        seed is null ? RandomNumberGenerator.GetBytes(32) : HMACSHA256.HashData(seed, BitConverter.GetBytes(drawn++));
}

internal sealed class RuleContexts(TimeProvider clock, Timing timing, NoticeChannels channels, Display display)
{
    public RuleContext Create() => new(clock.GetUtcNow(), timing) { Channels = channels.All, Display = display };
}
