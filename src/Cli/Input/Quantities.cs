using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Words;
using Guardian.Starknet;

namespace Guardian.Cli.Input;

/// <summary>Numbers, shares and spans of time as people write them. Nothing is rounded, and nothing guessed.</summary>
internal static partial class Quantities
{
    private const int MaxLength = 200;

    /// <summary>Splits "1 000.5 USDC" into its number and its unit, which may be empty.</summary>
    public static (string Number, string Unit) Split(string text) =>
        text.Length <= MaxLength && NumberAndUnit().Match(text.Trim()) is { Success: true } match
            ? (match.Groups["number"].Value.Trim(), match.Groups["unit"].Value)
            : throw new FormatException(
                $"{Spelling.Quote(text)} is not a number and its unit, such as 55%, 1000 USDC or 3 days.");

    /// <summary>A number times ten to the power of <paramref name="decimals"/>.</summary>
    /// <param name="what">Whose decimals they are, for the refusal.</param>
    public static Amount Scale(string number, int decimals, string what)
    {
        var quoted = Spelling.Quote(number);
        if (ThousandsOrDecimals().IsMatch(number))
        {
            var asDecimal = number.Replace(',', '.').TrimEnd('0').TrimEnd('.');
            throw new FormatException(
                $"{quoted} is ambiguous: write {number.Remove(number.Length - 4, 1)} or {asDecimal}.");
        }

        if (PlainNumber().Match(number) is not { Success: true } match)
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

    /// <summary>"55%" in basis points.</summary>
    public static ushort Share(string text)
    {
        var (number, unit) = Split(text);
        if (unit != "%")
            throw new FormatException($"{Spelling.Quote(text)} is not a share. Write it with a percent sign: 55%.");
        var share = Scale(number, 2, "a percentage");
        return share <= (uint)Cap.Whole
            ? (ushort)share.Low
            : throw new FormatException($"{Spelling.Quote(text)} is more than 100%.");
    }

    /// <summary>"3 days", "36h" or "1.5 hours", within limits.</summary>
    public static TimeSpan Duration(string text, TimeSpan min, TimeSpan max)
    {
        var (number, unit) = Split(text);
        var unitSeconds = unit.ToUpperInvariant() switch
        {
            "S" or "SEC" or "SECS" or "SECOND" or "SECONDS" => 1,
            "MIN" or "MINS" or "MINUTE" or "MINUTES" => 60,
            "H" or "HR" or "HRS" or "HOUR" or "HOURS" => 3600,
            "D" or "DAY" or "DAYS" => 86400,
            "W" or "WEEK" or "WEEKS" => 7 * 86400,
            _ => throw new FormatException(
                $"{Spelling.Quote(text)} needs a unit of time: seconds, minutes, hours, days or weeks."),
        };
        var (seconds, rest) = BigInteger.DivRem(Scale(number, 3, "a span of time").ToBigInteger() * unitSeconds, 1000);
        if (!rest.IsZero)
            throw new FormatException($"{Spelling.Quote(text)} is not a whole number of seconds.");
        return seconds >= (long)min.TotalSeconds && seconds <= (long)max.TotalSeconds
            ? TimeSpan.FromSeconds((long)seconds)
            : throw new FormatException($"{Spelling.Quote(text)} is not from {Wording.Of(min)} to {Wording.Of(max)}.");
    }

    public static int Whole(string text, int min, int max) =>
        decimal.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value)
        && !ThousandsOrDecimals().IsMatch(text) && decimal.IsInteger(value) && value >= min && value <= max
            ? (int)value
            : throw new FormatException($"{Spelling.Quote(text)} is not a whole number from {min} to {max}.");

    public static bool Flag(string text) => text.ToUpperInvariant() switch
    {
        "TRUE" or "YES" => true,
        "FALSE" or "NO" => false,
        _ => throw new FormatException($"{Spelling.Quote(text)} is neither true nor false."),
    };

    [GeneratedRegex(@"^(?<number>[0-9.,][0-9.,_'’\s]*)(?<unit>%|[A-Za-z][A-Za-z0-9.]*|)$")]
    private static partial Regex NumberAndUnit();

    // A thousand to some readers and one to others. "1.234" is left alone, since prices in ETH look like that.
    [GeneratedRegex(@"^[1-9][0-9]{0,2}(,[0-9]{3}|\.000)$")]
    private static partial Regex ThousandsOrDecimals();

    [GeneratedRegex(@"^(?<whole>[0-9]+|[1-9][0-9]{0,2}((,[0-9]{3})+|([_'’\s][0-9]{3})+))(\.(?<fraction>[0-9]+))?$")]
    private static partial Regex PlainNumber();
}
