using System.Security.Cryptography;
using Guardian.Starknet.Arithmetic;
using Guardian.Starknet.Curve;

namespace Guardian.Starknet.Keys;

/// <summary>ECDSA nonces derived from the key and the message (RFC 6979 with SHA-256), as StarkWare signs.</summary>
internal static class Rfc6979
{
    /// <summary>
    /// The nonce. A seed other than zero is mixed in, without its leading zero bytes, to get another.
    /// </summary>
    public static Limbs Nonce(in Limbs secret, in Limbs hash, in Limbs seed)
    {
        Span<byte> seedBytes = stackalloc byte[32];
        seed.WriteBigEndian(seedBytes);
        var extra = seedBytes.TrimStart((byte)0);

        // The RFC's V, a separator, the secret, the hash and the seed, laid out as one HMAC input.
        Span<byte> input = stackalloc byte[97 + extra.Length];
        Span<byte> key = stackalloc byte[32];
        var value = input[..32];
        value.Fill(1);
        secret.WriteBigEndian(input[33..]);
        hash.WriteBigEndian(input[65..]);
        extra.CopyTo(input[97..]);

        Rekey(key, input, separator: 0);
        Rekey(key, input, separator: 1);
        while (true)
        {
            Hmac(key, value, value);
            var nonce = Limbs.FromBigEndian(value).ShiftRight(4);

            // Half of all candidates are too big. The branch leaks only those, and they are discarded.
            if (Scalar.IsInRange(nonce))
            {
                Secrets.Clear(input);
                Secrets.Clear(key);
                return nonce;
            }

            Rekey(key, input[..33], separator: 0);
        }
    }

    private static void Rekey(Span<byte> key, Span<byte> input, byte separator)
    {
        input[32] = separator;
        Hmac(key, input, key);
        Hmac(key, input[..32], input[..32]);
    }

    private static void Hmac(ReadOnlySpan<byte> key, ReadOnlySpan<byte> message, Span<byte> destination)
    {
        // The destination is one of the inputs, and the platform does not promise that they may overlap.
        Span<byte> mac = stackalloc byte[32];
        HMACSHA256.HashData(key, message, mac);
        mac.CopyTo(destination);
        Secrets.Clear(mac);
    }
}
