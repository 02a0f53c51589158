using System.Text;
using Org.BouncyCastle.Crypto.Digests;

namespace Guardian.Starknet.Hashing;

/// <summary>Keccak-256, and Starknet's 250-bit cut of it.</summary>
internal static class Keccak
{
    [ThreadStatic]
    private static KeccakDigest? digest;

    /// <summary>sn_keccak: the low 250 bits of Keccak-256.</summary>
    public static Felt Hash(ReadOnlySpan<byte> data)
    {
        Span<byte> hash = stackalloc byte[32];
        Hash256(data, hash);
        hash[0] &= 0x03;
        return Felt.FromBigEndian(hash);
    }

    /// <summary>The selector of an entry point, event or storage variable: sn_keccak of its name.</summary>
    public static Felt Selector(ReadOnlySpan<char> name)
    {
        var length = Encoding.UTF8.GetByteCount(name);
        var utf8 = length <= 512 ? stackalloc byte[length] : new byte[length];
        Encoding.UTF8.GetBytes(name, utf8);
        return Hash(utf8);
    }

    /// <summary>Ethereum's Keccak-256, whose padding differs from SHA3-256's.</summary>
    internal static void Hash256(ReadOnlySpan<byte> data, Span<byte> hash)
    {
        digest ??= new KeccakDigest(256);
        digest.BlockUpdate(data);
        digest.DoFinal(hash);
    }
}
