using System.Text.Json.Nodes;

namespace Guardian.Node.Tests.Releases;

/// <summary>A later version may add to a format, but may not drop from it or ask for more.</summary>
internal static class Compatibility
{
    public const string Required = " is required";

    /// <summary>Compares two lists of facts about a format, each of which begins with a path.</summary>
    public static void AssertExtends(IReadOnlyCollection<string> released, IReadOnlyCollection<string> today)
    {
        Assert.NotEmpty(released);
        var lost = released.Where(fact => !IsRequirement(fact)).Except(today).Select(fact => $"Lost: {fact}");
        var demanded = today
            .Where(IsRequirement)
            .Except(released)
            .Where(IsInReleasedObject)
            .Select(fact => $"New: {fact}");
        var breaks = lost.Concat(demanded).ToList();
        Assert.True(breaks.Count == 0, string.Join('\n', breaks.Take(20)));

        // A member that is required within a new, optional object asks nothing of a released sender.
        bool IsInReleasedObject(string fact) =>
            fact[..fact.LastIndexOf('.')] is var parent
            && released.Any(old => old == parent || old.StartsWith(parent + ".", StringComparison.Ordinal));
    }

    /// <summary>Every value of the released document is in today's, at the same place.</summary>
    public static void AssertKeepsValues(JsonNode? released, JsonNode? today) =>
        AssertExtends([.. Leaves(released, "$", Value)], [.. Leaves(today, "$", Value)]);

    /// <summary>The same for two documents whose values differ from run to run.</summary>
    public static void AssertKeepsMembers(JsonNode? released, JsonNode? today) =>
        AssertExtends([.. Leaves(released, "$", Kind)], [.. Leaves(today, "$", Kind)]);

    private static bool IsRequirement(string fact) => fact.EndsWith(Required, StringComparison.Ordinal);

    private static string Value(JsonNode? leaf) => leaf?.ToJsonString() ?? "null";

    private static string Kind(JsonNode? leaf) => $"{leaf?.GetValueKind()}";

    private static IEnumerable<string> Leaves(JsonNode? node, string path, Func<JsonNode?, string> describe) =>
        node switch
        {
            JsonObject members => members.SelectMany(member => Leaves(member.Value, $"{path}.{member.Key}", describe)),
            JsonArray { Count: > 0 } items => items.SelectMany((item, at) => Leaves(item, $"{path}[{at}]", describe)),
            _ => [$"{path} = {describe(node)}"],
        };
}
