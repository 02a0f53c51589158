using System.Text;
using Guardian.Starknet.Hashing;

namespace Guardian.Starknet;

/// <summary>The checksum that wallets and explorers put in the letter case of an address.</summary>
internal static class AddressChecksum
{
    private const int Digits = 64,
        EthereumDigits = 40;

    /// <summary>Null when the checksum holds, or the text has none: it is in one case, or is no 0x hex.</summary>
    public static string? Fault(string text)
    {
        if (
            text is not ['0', 'x' or 'X', .. { Length: >= EthereumDigits and <= Digits } digits]
            || !digits.All(char.IsAsciiHexDigit)
        )
            return null;
        if (!digits.Any(char.IsAsciiLetterUpper) || !digits.Any(char.IsAsciiLetterLower))
            return null;

        // Starknet hashes the number's bytes, and Ethereum (EIP-55) its digits.
        var padded = digits.PadLeft(Digits, '0');
        return
            Fits(padded, Convert.FromHexString(padded).AsSpan().TrimStart((byte)0))
            || (digits.Length == EthereumDigits && Fits(digits, Encoding.ASCII.GetBytes(digits.ToLowerInvariant())))
            ? null
            : $"{text} has a wrong checksum in its letter case, so it is probably mistyped. Copy it again.";
    }

    /// <exception cref="FormatException">The checksum is wrong.</exception>
    public static string Require(string text) => Fault(text) is { } fault ? throw new FormatException(fault) : text;

    private static bool Fits(string digits, ReadOnlySpan<byte> hashed)
    {
        Span<byte> hash = stackalloc byte[32];
        Keccak.Hash256(hashed, hash);
        return digits
            .Zip(Convert.ToHexString(hash))
            .All(pair => char.IsAsciiDigit(pair.First) || char.IsAsciiLetterUpper(pair.First) == pair.Second >= '8');
    }
}
