using System.Numerics;

namespace Guardian.Starknet.Arithmetic;

/// <summary>256-bit integers as text, over UTF-16 (char) or UTF-8 (byte).</summary>
internal static class Digits
{
    public const int MaxHexLength = 66;

    public static bool HasHexPrefix<T>(ReadOnlySpan<T> text) where T : IBinaryInteger<T> =>
        text.Length >= 2 && uint.CreateTruncating(text[0]) == '0' && (uint.CreateTruncating(text[1]) | 0x20) == 'x';

    public static bool TryParse<T>(ReadOnlySpan<T> text, out Limbs value) where T : IBinaryInteger<T> =>
        HasHexPrefix(text) ? TryParseHex(text, out value) : TryParseDecimal(text, out value);

    /// <summary>Reads "0x" and hex digits. A private key passes through here, so no digit steers a branch.</summary>
    public static bool TryParseHex<T>(ReadOnlySpan<T> text, out Limbs value) where T : IBinaryInteger<T>
    {
        value = default;
        if (text.Length < 3 || !HasHexPrefix(text))
            return false;

        ulong l0 = 0, l1 = 0, l2 = 0, l3 = 0, invalid = 0;
        foreach (var character in text[2..])
        {
            var code = ulong.CreateTruncating(character);
            ulong digit = code - '0', letter = (code | 0x20) - 'a';
            ulong isDigit = 0 - Word.Bit(digit < 10), isLetter = 0 - Word.Bit(letter < 6);
            invalid |= ~(isDigit | isLetter) | (l3 >> 60);
            l3 = (l3 << 4) | (l2 >> 60);
            l2 = (l2 << 4) | (l1 >> 60);
            l1 = (l1 << 4) | (l0 >> 60);
            l0 = (l0 << 4) | (digit & isDigit) | ((letter + 10) & isLetter);
        }

        if (invalid != 0)
            return false;
        value = new(l0, l1, l2, l3);
        return true;
    }

    public static bool TryParseDecimal<T>(ReadOnlySpan<T> text, out Limbs value) where T : IBinaryInteger<T>
    {
        value = default;
        Limbs total = default;
        foreach (var character in text)
        {
            var digit = ulong.CreateTruncating(character) - '0';
            total = total.MultiplyAdd(10, digit, out var overflow);
            if (digit > 9 || overflow != 0)
                return false;
        }

        value = total;
        return !text.IsEmpty;
    }

    /// <summary>Writes "0x" and lower-case digits without leading zeros, and returns the length.</summary>
    public static int WriteHex(in Limbs value, Span<char> destination)
    {
        var nibble = 63;
        while (nibble > 0 && value.Bits(4 * nibble, 4) == 0)
            nibble--;

        "0x".CopyTo(destination);
        var length = 2;
        for (; nibble >= 0; nibble--)
            destination[length++] = "0123456789abcdef"[value.Bits(4 * nibble, 4)];
        return length;
    }
}
