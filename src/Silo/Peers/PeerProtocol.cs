using System.Security.Cryptography;
using System.Text;
using Guardian.Starknet.Hashing;

namespace Guardian.Silo.Peers;

/// <summary>Version 1 of what one operator's node asks of another's. docs/contributors/guardian-protocol.md describes it.</summary>
internal static class PeerProtocol
{
    public const string Votes = "guardian/v1/votes",
        Endorsements = "guardian/v1/endorsements",
        Identity = "guardian/v1/identity";

    /// <summary>Holds the caller's key, the time in Unix seconds, r and s, with spaces between.</summary>
    public const string Scheme = "Guardian";

    public static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(2);

    /// <summary>Its first element is not that of a SNIP-12 message, so a signed request is never a vote.</summary>
    public static Felt RequestHash(PublicKey recipient, string route, ulong time, ReadOnlySpan<byte> body) =>
        Poseidon.HashMany(
            Felt.FromShortString("Guardian request 1"),
            recipient,
            time,
            Felt.FromBigEndianModP(SHA256.HashData([.. Encoding.ASCII.GetBytes(route + "\n"), .. body]))
        );
}
