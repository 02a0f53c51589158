using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Guardian.Grains.Feeds;
using Guardian.Grains.Following;
using Guardian.Grains.Guardians;
using Guardian.Grains.Kinds;
using Guardian.Grains.Kinds.Guarded;
using Guardian.Grains.Kinds.Watched;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;
using System.Security.Cryptography;

namespace Guardian.Grains.Accounts;

/// <summary>All that the rules get from outside the record: the time, the node's settings, and randomness.</summary>
/// <param name="seed">The same seed gives the same bytes, so that a test can repeat a decision.</param>
internal sealed class RuleContext(DateTimeOffset now, Timing timing, byte[]? seed = null)
{
    private int drawn;

    public DateTimeOffset Now => now;

    public Timing Timing => timing;

public IReadOnlyList<INoticeChannel> Channels { get; init; } = [];

    /// <summary>32 bytes that nobody can guess.</summary>
    public byte[] NextRandomBytes() =>
        seed is null ? RandomNumberGenerator.GetBytes(32) : HMACSHA256.HashData(seed, BitConverter.GetBytes(drawn++));
}

internal sealed class RuleContexts(TimeProvider clock, Timing timing, NoticeChannels channels)
{
    public RuleContext Create() => new(clock.GetUtcNow(), timing) { Channels = channels.All };
}
