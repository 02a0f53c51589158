using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Guardian.Starknet.Arithmetic;

/// <summary>256-bit integers as text, over UTF-16 (char) or UTF-8 (byte).</summary>
internal static class Digits
{
    public const int MaxHexLength = 66;

    public static bool HasHexPrefix<T>(ReadOnlySpan<T> text)
        where T : IBinaryInteger<T> =>
        text.Length >= 2 && uint.CreateTruncating(text[0]) == '0' && (uint.CreateTruncating(text[1]) | 0x20) == 'x';

    public static bool TryParse<T>(ReadOnlySpan<T> text, out Limbs value)
        where T : IBinaryInteger<T> =>
        HasHexPrefix(text) ? TryParseHex(text, out value) : TryParseDecimal(text, out value);

    /// <summary>Reads "0x" and hex digits. A private key passes through here, so no digit steers a branch.</summary>
    public static bool TryParseHex<T>(ReadOnlySpan<T> text, out Limbs value)
        where T : IBinaryInteger<T>
    {
        value = default;
        if (text.Length < 3 || !HasHexPrefix(text))
            return false;

        ulong l0 = 0,
            l1 = 0,
            l2 = 0,
            l3 = 0,
            invalid = 0;
        foreach (var character in text[2..])
        {
            var code = ulong.CreateTruncating(character);
            ulong digit = code - '0',
                letter = (code | 0x20) - 'a';
            ulong isDigit = 0 - Word.Bit(digit < 10),
                isLetter = 0 - Word.Bit(letter < 6);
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

    /// <summary>Reads "0x" and up to 64 hex digits, sixteen at a time from the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParseHexVariableTime(ReadOnlySpan<byte> text, out Limbs value)
    {
        value = default;
        if (text.Length is < 3 or > MaxHexLength || !HasHexPrefix(text))
            return false;

        var (digits, valid) = (text.Length - 2, true);
        if (!Vector128.IsHardwareAccelerated || !BitConverter.IsLittleEndian)
            return TryParseHex(text, out value);
        if (digits < 16)
        {
            ulong l0 = 0;
            foreach (var character in text[2..])
            {
                uint digit = character - (uint)'0',
                    letter = (character | 0x20u) - 'a';
                valid &= digit < 10 | letter < 6;
                l0 = (l0 << 4) | (uint)((character & 15) + 9 * (character >> 6));
            }

            value = new(l0, 0, 0, 0);
            return valid;
        }

        // The first sixteen overlap the whole words behind them, and keep only the digits that those leave.
        var (words, rest) = (digits / 16, digits % 16);
        var top = rest == 0 ? 0 : Sixteen(text[2..], ref valid) >> (64 - 4 * rest);
        value = new(
            Sixteen(text[^16..], ref valid),
            words > 1 ? Sixteen(text[^32..], ref valid) : top,
            words > 2 ? Sixteen(text[^48..], ref valid)
                : words == 2 ? top
                : 0,
            words > 3 ? Sixteen(text[^64..], ref valid)
                : words == 3 ? top
                : 0
        );
        return valid;
    }

    public static bool TryParseDecimal<T>(ReadOnlySpan<T> text, out Limbs value)
        where T : IBinaryInteger<T>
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
        Span<byte> bytes = stackalloc byte[32];
        Span<char> all = stackalloc char[64];
        value.WriteBigEndian(bytes);
        Convert.TryToHexStringLower(bytes, all, out _);

        // The last digit stays, also when it is a zero.
        var digits = all[(63 - all[..63].TrimStart('0').Length)..];
        "0x".CopyTo(destination);
        digits.CopyTo(destination[2..]);
        return 2 + digits.Length;
    }

    /// <summary>The word that the first sixteen characters spell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Sixteen(ReadOnlySpan<byte> text, ref bool valid)
    {
        var characters = Vector128.Create(text);
        var digits = characters - Vector128.Create((byte)'0');
        var letters = (characters | Vector128.Create((byte)0x20)) - Vector128.Create((byte)'a');
        var isDigit = Vector128.LessThan(digits, Vector128.Create((byte)10));
        valid &= (isDigit | Vector128.LessThan(letters, Vector128.Create((byte)6))) == Vector128<byte>.AllBitsSet;

        var pairs = Vector128.ConditionalSelect(isDigit, digits, letters + Vector128.Create((byte)10)).AsUInt16();
        var bytes = (pairs << 4) | (pairs >> 8);
        return BinaryPrimitives.ReverseEndianness(Vector128.Narrow(bytes, bytes).AsUInt64().ToScalar());
    }
}
