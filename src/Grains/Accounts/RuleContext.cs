using System.Security.Cryptography;

namespace Guardian.Grains.Accounts;

/// <summary>All that the rules know of the world outside the record: the wall clock, and a source of secrets.</summary>
/// <param name="seed">The same seed gives the same secrets, so that a test can repeat a decision.</param>
internal sealed class RuleContext(DateTimeOffset now, Timing timing, byte[]? seed = null)
{
    private int drawn;

    public DateTimeOffset Now => now;

    public Timing Timing => timing;

    /// <summary>32 bytes that nobody can guess.</summary>
    public byte[] NextRandomBytes() =>
        seed is null ? RandomNumberGenerator.GetBytes(32) : HMACSHA256.HashData(seed, BitConverter.GetBytes(drawn++));
}
