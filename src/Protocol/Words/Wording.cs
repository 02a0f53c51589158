using System.Globalization;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Keys;

namespace Guardian.Protocol.Words;

/// <summary>Values as messages, pages and commands spell them.</summary>
internal static class Wording
{
    public static string Of(DateTimeOffset time) =>
        time.UtcDateTime.ToString("d MMM yyyy, HH:mm 'UTC'", CultureInfo.InvariantCulture);

    public static string Of(TimeSpan span) =>
        (long)span.TotalSeconds switch
        {
            > 86400 and var s when s % 86400 == 0 => Count(s / 86400, "day"),
            var s when s % 3600 == 0 => Count(s / 3600, "hour"),
            var s when s % 60 == 0 => Count(s / 60, "minute"),
            var s => Count(s, "second"),
        };

    public static string Of(Party party) =>
        party switch
        {
            Party.Owner => "the owner key",
            Party.Recovery => "the recovery key",
            _ => "the guardians",
        };

    /// <summary>A key of any kind, as its holder knows it.</summary>
    public static string Of(PublicKey key) => KeyKinds.Known.Format(key);

    public static string Chain(Felt chainId) =>
        chainId.TryToShortString(out var name) && name is [var first, ..] && char.IsAsciiLetter(first)
            ? name
            : chainId.ToString();

    public static string Percent(ushort basisPoints) =>
        (basisPoints / 100m).ToString("0.## '%'", CultureInfo.InvariantCulture);

    public static string Count(long count, string unit) => $"{count} {unit}{(count == 1 ? "" : "s")}";

    /// <summary>Enough to recognise an account by. What someone signs is never shortened.</summary>
    public static string Short(Felt value) =>
        value.ToString() is { Length: > 16 } hex ? $"{hex[..8]}…{hex[^6..]}" : value.ToString();

    /// <summary>What someone typed, cut short, for an error.</summary>
    public static string Quote(string text) => text.Length > 80 ? $"'{text[..80]}...'" : $"'{text}'";

    public static string Sentence(string text) => char.ToUpperInvariant(text[0]) + text[1..];
}
