using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Arithmetic;
using Guardian.Starknet.Curve;
using Guardian.Starknet.Keys;

namespace Guardian.Starknet;

/// <summary>
/// A secret Stark key. No branch or table index depends on it, and no text or error shows it. Disposing clears it.
/// </summary>
public sealed class PrivateKey : ITransactionSigner, IDisposable
{
    private const string Range = "above zero and below the curve's order";

    // Pinned, so that the collector leaves no copy behind by moving it.
    private readonly Limbs[] secret = GC.AllocateArray<Limbs>(1, pinned: true);

    private PrivateKey(in Limbs value)
    {
        secret[0] = value;
        PublicKey = new(Ecdsa.PublicX(value));
    }

    public PublicKey PublicKey { get; }

    /// <summary>A new key from the operating system's random numbers.</summary>
    public static PrivateKey Generate()
    {
        Span<byte> bytes = stackalloc byte[32];
        PrivateKey? key;
        do
        {
            RandomNumberGenerator.Fill(bytes);
            bytes[0] &= 0x0f;
            var value = Limbs.FromBigEndian(bytes);
            key = Take(ref value);
        } while (key is null);

        Secrets.Clear(bytes);
        return key;
    }

    /// <exception cref="FormatException">The text is not 0x hex from 1 to the curve's order less one.</exception>
    public static PrivateKey Parse(ReadOnlySpan<char> text) =>
        TryParse(text, out var key) ? key : throw new FormatException($"A private key is 0x hex, {Range}.");

    /// <summary>Reads 0x hex from 1 to the curve's order less one.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, [NotNullWhen(true)] out PrivateKey? key)
    {
        key = Digits.TryParseHex(text, out var value) ? Take(ref value) : null;
        return key is not null;
    }

    /// <summary>Reads up to 32 bytes.</summary>
    /// <exception cref="FormatException">The value is zero, or the curve's order or more.</exception>
    public static PrivateKey FromBigEndian(ReadOnlySpan<byte> bytes)
    {
        var value = bytes.Length <= 32 ? Limbs.FromBigEndian(bytes) : default;
        return Take(ref value) ?? throw new FormatException($"A private key is up to 32 bytes, {Range}.");
    }

    /// <summary>Signs with an RFC 6979 nonce, so the same hash always gets the same signature.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The hash is 2^251 or more.</exception>
    public Signature Sign(Felt hash)
    {
        var value = CopySecret();
        try
        {
            return Ecdsa.Sign(value, hash);
        }
        finally
        {
            Secrets.Clear(ref value);
        }
    }

    /// <summary>Signs as [r, s], which is what most accounts expect.</summary>
    public IReadOnlyList<Felt> SignTransaction(Felt hash)
    {
        var (r, s) = Sign(hash);
        return [r, s];
    }

    /// <summary>Writes the secret as 32 bytes, which the caller must clear.</summary>
    internal void ExportBigEndian(Span<byte> destination)
    {
        var value = CopySecret();
        value.WriteBigEndian(destination);
        Secrets.Clear(ref value);
    }

    public void Dispose()
    {
        lock (secret)
            Secrets.Clear(secret.AsSpan());
    }

    /// <summary>Names the public key only.</summary>
    public override string ToString() => $"private key of {PublicKey}";

    private static PrivateKey? Take(ref Limbs value)
    {
        var key = Scalar.IsInRange(value) ? new PrivateKey(value) : null;
        Secrets.Clear(ref value);
        return key;
    }

    // Signing works on a copy. A key cleared halfway through would pair the true nonce with a false secret, and that
    // signature beside the true one gives the key away.
    private Limbs CopySecret()
    {
        lock (secret)
        {
            ObjectDisposedException.ThrowIf(secret[0].IsZero, this);
            return secret[0];
        }
    }
}
