using System.Buffers.Binary;
using Org.BouncyCastle.Crypto.Digests;

namespace Guardian.Starknet.Hashing;

/// <summary>Blake2s over felts, as compiled class hashes have used it since Starknet 0.14.1.</summary>
internal static class Blake2s
{
    public static Felt HashMany(params ReadOnlySpan<Felt> values)
    {
        var digest = new Blake2sDigest(256);
        Span<byte> bytes = stackalloc byte[32];
        foreach (var value in values)
        {
            // A felt below 2^63 is two 32-bit words. Any other is eight, marked by the top bit of the first.
            value.WriteBigEndian(bytes);
            var small = value.TryToUInt64(out var low) && low < 1UL << 63;
            var words = small ? bytes[24..] : bytes;
            if (!small)
                words[0] |= 0x80;
            for (var i = 0; i < words.Length; i += 4)
                BinaryPrimitives.WriteUInt32LittleEndian(words[i..], BinaryPrimitives.ReadUInt32BigEndian(words[i..]));
            digest.BlockUpdate(words);
        }

        digest.DoFinal(bytes);
        bytes.Reverse();
        return Felt.FromBigEndianModP(bytes);
    }
}
