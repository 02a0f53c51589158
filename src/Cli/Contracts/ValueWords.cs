using System.Text.Json.Nodes;
using Guardian.Protocol.Input;

namespace Guardian.Cli.Contracts;

/// <summary>Decoded values for people. Nothing is shortened, since some of it is about to be signed.</summary>
internal static class ValueWords
{
    private const int Width = 100,
        MaxChoices = 12;

    /// <summary>One line for each member, and an indented block for a member that is too long for one.</summary>
    public static IEnumerable<string> Lines(JsonNode? value, string indent = "") =>
        value switch
        {
            JsonObject members => members.SelectMany(member => Member(member.Key, member.Value, indent)),
            JsonArray items when Inline(items).Length > Width => items.SelectMany(
                (item, i) => Member($"[{i}]", item, indent)
            ),
            _ => [indent + Inline(value)],
        };

    /// <summary>What to try in place of a name that the ABI lacks.</summary>
    public static string Choices(string name, IEnumerable<string> known)
    {
        var folded = Spelling.Fold(name);
        var nearestFirst = known
            .Distinct()
            .OrderByDescending(other => Spelling.Fold(other).AsSpan().CommonPrefixLength(folded))
            .ToList();
        return nearestFirst.Count == 0
            ? "It has none."
            : $"It has {string.Join(", ", nearestFirst.Take(MaxChoices))}"
                + (nearestFirst.Count > MaxChoices ? $" and {nearestFirst.Count - MaxChoices} more." : ".");
    }

    private static IEnumerable<string> Member(string name, JsonNode? value, string indent) =>
        Inline(value) is var text && (value is JsonValue || text.Length <= Width)
            ? [$"{indent}{name}: {text}"]
            : [$"{indent}{name}:", .. Lines(value, indent + "  ")];

    // Any string but one plain word is quoted and escaped, so that it can neither pose as more members nor hide a
    // character.
    private static string Inline(JsonNode? value) =>
        value switch
        {
            JsonObject members => $"{{{string.Join(", ", members.Select(m => $"{m.Key}: {Inline(m.Value)}"))}}}",
            JsonArray items => $"[{string.Join(", ", items.Select(Inline))}]",
            JsonValue scalar when scalar.TryGetValue<string>(out var text) => text.Length > 0
            && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-')
                ? text
                : Quote(text),
            _ => value?.ToJsonString() ?? "null",
        };

    private static string Quote(string text) =>
        '"'
        + string.Concat(
            text.Select(c =>
                c switch
                {
                    '"' or '\\' => $"\\{c}",
                    >= ' ' and <= '~' => $"{c}",
                    _ => $"\\u{(int)c:x4}",
                }
            )
        )
        + '"';
}
