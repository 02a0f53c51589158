using System.Diagnostics.CodeAnalysis;
using System.Text;
using Guardian.Starknet.Arithmetic;

namespace Guardian.Starknet;

public readonly partial struct Felt
{
    /// <summary>Reads 0x hex or decimal digits.</summary>
    /// <exception cref="FormatException">The text is neither, or its value is p or more.</exception>
    public static Felt Parse(ReadOnlySpan<char> text) =>
        TryParse(text, out var felt)
            ? felt
            : throw new FormatException(
                $"{Excerpt.Quote(text)} is not a felt: expected 0x hex or decimal below the prime."
            );

    /// <inheritdoc cref="Parse(ReadOnlySpan{char})"/>
    public static Felt Parse(ReadOnlySpan<byte> utf8) =>
        TryParse(utf8, out var felt) ? felt : Parse(Encoding.UTF8.GetString(utf8));

    /// <summary>Reads 0x hex or decimal digits.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out Felt felt)
    {
        felt = default;
        return Digits.TryParse(text, out var value) && TryFromLimbs(value, out felt);
    }

    /// <summary>Reads 0x hex or decimal digits.</summary>
    public static bool TryParse(ReadOnlySpan<byte> utf8, out Felt felt)
    {
        felt = default;
        return Digits.TryParse(utf8, out var value) && TryFromLimbs(value, out felt);
    }

    /// <summary>Packs up to 31 ASCII characters, as Cairo's 'quoted' literals do.</summary>
    /// <exception cref="FormatException">The text is longer, or not ASCII.</exception>
    public static Felt FromShortString(ReadOnlySpan<char> text)
    {
        if (text.Length > 31 || !Ascii.IsValid(text))
            throw new FormatException($"{Excerpt.Quote(text)} is not a short string of up to 31 ASCII characters.");

        Span<byte> bytes = stackalloc byte[text.Length];
        Ascii.FromUtf16(text, bytes, out _);
        return FromBigEndian(bytes);
    }

    /// <summary>Unpacks a short string, when every character is printable ASCII. Zero is the empty string.</summary>
    public bool TryToShortString([NotNullWhen(true)] out string? text)
    {
        Span<byte> bytes = stackalloc byte[32];
        WriteBigEndian(bytes);
        var characters = bytes.TrimStart((byte)0);
        text = characters.ContainsAnyExceptInRange((byte)' ', (byte)'~') ? null : Encoding.ASCII.GetString(characters);
        return text is not null;
    }

    /// <summary>0x and lower-case hex digits, without leading zeros.</summary>
    public override string ToString()
    {
        Span<char> text = stackalloc char[Digits.MaxHexLength];
        return new string(text[..Digits.WriteHex(Canonical, text)]);
    }

    /// <summary>Reads 0x and up to 64 hex digits of a public value, several times as fast as the other ways.</summary>
    internal static bool TryParseHexVariableTime(ReadOnlySpan<byte> utf8, out Felt felt)
    {
        felt = default;
        if (!Digits.TryParseHexVariableTime(utf8, out var value))
            return false;
        if ((value.L1 | value.L2 | value.L3) != 0)
            return TryFromLimbs(value, out felt);
        felt = FromWord(value.L0);
        return true;
    }

    /// <summary>For where decimal is never meant, so that hex which lost its prefix cannot pass for it.</summary>
    internal static bool TryParseHex(ReadOnlySpan<char> text, out Felt felt)
    {
        felt = default;
        return Digits.HasHexPrefix(text) && TryParse(text, out felt);
    }
}
