using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.RegularExpressions;
using Guardian.Starknet.Abi;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Messages;

/// <summary>SNIP-12's basic types, read as starknet.js reads them.</summary>
internal static partial class BasicValue
{
    private const int MaxDigits = 300;

    public static Felt Encode(string type, JsonField value) =>
        type switch
        {
            // Text that looks like a number is one, even as a short string: the "1" of a domain's version is 1, not
            // 0x31.
            "felt"
            or "shortstring" when value.Kind == JsonValueKind.String && !NumberText().IsMatch(value.Text().Trim()) =>
                ShortString(value),
            "felt" or "shortstring" or "ContractAddress" or "ClassHash" => Integer(value, type, 0, Felt.Prime - 1),
            "u128" or "timestamp" => Integer(value, type, 0, UInt128.MaxValue),
            "i128" => Integer(value, type, Int128.MinValue, Int128.MaxValue),
            "bool" when value.Kind is JsonValueKind.True or JsonValueKind.False => Integer(value, type, 0, 1),
            "bool" => throw value.Unexpected("true or false"),
            "string" => Poseidon.HashMany(ByteArray.Encode(Ascii(value))),
            "selector" => HexText().IsMatch(value.Text()) ? value.Felt() : Keccak.Selector(value.Text()),
            _ => throw value.Error($"has the type {Excerpt.Quote(type)}, which is neither declared nor usable here"),
        };

    private static Felt ShortString(JsonField value) =>
        Ascii(value) is { Length: <= 31 } text
            ? Felt.FromShortString(text)
            : throw value.Unexpected("a number, or text of up to 31 characters");

    // starknet.js refuses what is not ASCII, and drops a digit from tabs and line breaks. No hash of such text would
    // be the one that a wallet signs and the one that a contract computes.
    private static string Ascii(JsonField value) =>
        value.Text().AsSpan().ContainsAnyExceptInRange('\x10', '\x7f')
            ? throw value.Unexpected("ASCII text without tabs or line breaks")
            : value.Text();

    private static Felt Integer(JsonField value, string type, BigInteger min, BigInteger max)
    {
        var number = value.Kind switch
        {
            JsonValueKind.True => BigInteger.One,
            JsonValueKind.False => BigInteger.Zero,
            JsonValueKind.String => Parse(value.Text().Trim()),
            JsonValueKind.Number => Parse(value.Element.GetRawText()) ?? WholeNumber(value.Element),
            _ => null,
        };
        return number >= min && number <= max
            ? Felt.FromBigIntegerModP(number.Value)
            : throw value.Unexpected($"a whole number in the range of {type}");
    }

    /// <summary>A number written as 1.0 or 1e3, while a double holds it exactly.</summary>
    private static BigInteger? WholeNumber(JsonElement json) =>
        json.TryGetDouble(out var number) && double.IsInteger(number) && Math.Abs(number) < 1L << 53
            ? new(number)
            : null;

    private static BigInteger? Parse(string text)
    {
        if (text.Length > MaxDigits || !NumberText().IsMatch(text))
            return null;
        var radix = text.ToLowerInvariant() switch
        {
            ['0', 'x', ..] => 16,
            ['0', 'o', ..] => 8,
            ['0', 'b', ..] => 2,
            _ => 10,
        };
        return radix == 10
            ? BigInteger.Parse(text == "" ? "0" : text, CultureInfo.InvariantCulture)
            : text[2..].Aggregate(BigInteger.Zero, (total, digit) => total * radix + Convert.ToInt32($"{digit}", 16));
    }

    /// <summary>What JavaScript's BigInt accepts, which includes the empty string.</summary>
    [GeneratedRegex(@"\A(|[+-]?[0-9]+|0[xX][0-9a-fA-F]+|0[oO][0-7]+|0[bB][01]+)\z")]
    private static partial Regex NumberText();

    [GeneratedRegex(@"\A0[xX][0-9a-fA-F]*\z")]
    private static partial Regex HexText();
}
