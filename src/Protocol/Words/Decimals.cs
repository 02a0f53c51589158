using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Guardian.Protocol.Words;

/// <summary>A number as someone typed it, in a file, a command or a page. Nothing is rounded or guessed.</summary>
internal static partial class Decimals
{
    private const int MaxLength = 200;

    public static bool IsAmbiguous(string number) => ThousandsOrDecimals().IsMatch(number);

    /// <summary>A number times ten to the power of <paramref name="decimals"/>.</summary>
    /// <param name="what">What the number is of, for the error message.</param>
    public static Amount Scale(string number, int decimals, string what)
    {
        var quoted = Wording.Quote(number);
        if (IsAmbiguous(number))
        {
            var asDecimal = number.Replace(',', '.').TrimEnd('0').TrimEnd('.');
            throw new FormatException(
                $"{quoted} is ambiguous: write {number.Remove(number.Length - 4, 1)} or {asDecimal}."
            );
        }

        if (number.Length > MaxLength || PlainNumber().Match(number) is not { Success: true } match)
            throw new FormatException($"{quoted} is not a plain number. Use digits and a decimal point, as in 1250.5.");

        var fraction = match.Groups["fraction"].Value.TrimEnd('0');
        if (fraction.Length > decimals)
            throw new FormatException($"{quoted} has too many decimals: {what} has {decimals}.");

        var whole = string.Concat(match.Groups["whole"].Value.Where(char.IsAsciiDigit));
        var value = BigInteger.Parse(whole + fraction.PadRight(decimals, '0'), CultureInfo.InvariantCulture);
        return value <= Amount.MaxValue.ToBigInteger()
            ? Amount.FromBigInteger(value)
            : throw new FormatException($"{quoted} is too large.");
    }

    // "1,000" and "1.000" mean a thousand in some locales and one in others. "1.234" is left alone, since prices in ETH
    // look like that.
    [GeneratedRegex(@"^[1-9][0-9]{0,2}(,[0-9]{3}|\.000)$")]
    private static partial Regex ThousandsOrDecimals();

    [GeneratedRegex(@"^(?<whole>[0-9]+|[1-9][0-9]{0,2}((,[0-9]{3})+|([_'’\s][0-9]{3})+))(\.(?<fraction>[0-9]+))?$")]
    private static partial Regex PlainNumber();
}
