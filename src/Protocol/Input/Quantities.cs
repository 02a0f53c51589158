using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Input;

/// <summary>Numbers, shares and spans of time as people write them. Nothing is rounded, and nothing guessed.</summary>
internal static partial class Quantities
{
    private const int MaxLength = 200;

    /// <summary>Splits "1 000.5 USDC" into its number and its unit, which may be empty.</summary>
    public static (string Number, string Unit) Split(string text) =>
        text.Length <= MaxLength && NumberAndUnit().Match(text.Trim()) is { Success: true } match
            ? (match.Groups["number"].Value.Trim(), match.Groups["unit"].Value)
            : throw new FormatException(
                $"{Wording.Quote(text)} is not a number and its unit, such as 55%, 1000 USDC or 3 days."
            );

    /// <summary>"55%" in basis points.</summary>
    public static ushort Share(string text)
    {
        var (number, unit) = Split(text);
        if (unit != "%")
            throw new FormatException($"{Wording.Quote(text)} is not a share. Write it with a percent sign: 55%.");
        var share = Decimals.Scale(number, 2, "a percentage");
        return share <= (uint)Cap.Whole
            ? (ushort)share.Low
            : throw new FormatException($"{Wording.Quote(text)} is more than 100%.");
    }

    /// <summary>A span of time within limits.</summary>
    public static TimeSpan Duration(string text, TimeSpan min, TimeSpan max) =>
        Duration(text) is var span && span >= min && span <= max
            ? span
            : throw new FormatException($"{Wording.Quote(text)} is not from {Wording.Of(min)} to {Wording.Of(max)}.");

    /// <summary>
    /// "3 days", "36h" or "1.5 hours". One too long for the type is its maximum, for a limit to refuse.
    /// </summary>
    public static TimeSpan Duration(string text)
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
                $"{Wording.Quote(text)} needs a unit of time: seconds, minutes, hours, days or weeks."
            ),
        };
        var (seconds, rest) = BigInteger.DivRem(
            Decimals.Scale(number, 3, "a span of time").ToBigInteger() * unitSeconds,
            1000
        );
        if (!rest.IsZero)
            throw new FormatException($"{Wording.Quote(text)} is not a whole number of seconds.");
        return seconds < (long)TimeSpan.MaxValue.TotalSeconds ? TimeSpan.FromSeconds((long)seconds) : TimeSpan.MaxValue;
    }

    public static int Whole(string text, int min, int max) =>
        decimal.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value)
        && !Decimals.IsAmbiguous(text)
        && decimal.IsInteger(value)
        && value >= min
        && value <= max
            ? (int)value
            : throw new FormatException($"{Wording.Quote(text)} is not a whole number from {min} to {max}.");

    public static bool Flag(string text) =>
        text.ToUpperInvariant() switch
        {
            "TRUE" or "YES" => true,
            "FALSE" or "NO" => false,
            _ => throw new FormatException($"{Wording.Quote(text)} is neither true nor false."),
        };

    [GeneratedRegex(@"^(?<number>[0-9.,][0-9.,_'’\s]*)(?<unit>%|[A-Za-z][A-Za-z0-9.]*|)$")]
    private static partial Regex NumberAndUnit();
}
