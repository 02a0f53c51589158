using System.Security.Cryptography;
using System.Text;
using Guardian.Starknet.Hashing;

namespace Guardian.Protocol.Answers;

/// <summary>The hashes by which a policy lists the user's answer keys.</summary>
public static class AnswerKeys
{
    /// <summary>The hash of a Stark key, which answers to every guardian.</summary>
    public static Felt Hash(PublicKey key) => Poseidon.HashMany(Felt.FromShortString("stark"), key);

    /// <summary>The hash of a passkey, which answers only to the guardian at whose site it was made.</summary>
    /// <param name="site">The relying party's id: the host name of the guardian's page.</param>
    /// <param name="publicKey">In COSE form.</param>
    public static Felt Hash(string site, ReadOnlySpan<byte> publicKey) =>
        Poseidon.HashMany(Felt.FromShortString("passkey"), Digest(Encoding.UTF8.GetBytes(site)), Digest(publicKey));

    private static Felt Digest(ReadOnlySpan<byte> bytes) => Felt.FromBigEndianModP(SHA256.HashData(bytes));
}
