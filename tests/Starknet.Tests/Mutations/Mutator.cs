using System.Text;
using System.Text.Json.Nodes;

namespace Guardian.Starknet.Tests.Mutations;

/// <summary>Damages a JSON document in a few places, the same way for the same seed.</summary>
internal static class Mutator
{
    // Stands in for what no JsonNode can hold, until the document is text.
    private const string LoneSurrogate = "LONE_SURROGATE";

    private static readonly string[] Oddities =
    [
        "null",
        "true",
        "0",
        "-1",
        "1.5",
        "1e400",
        "18446744073709551616",
        "[]",
        "{}",
        "[[]]",
        "[null]",
        "\"\"",
        "\"0x\"",
        "\"-1\"",
        "\"*\"",
        "\"()\"",
        "\"(\"",
        "\"(,)\"",
        "\"<>\"",
        "\"é\"",
        "\"\\u0000\"",
        $"\"{LoneSurrogate}\"",
        $"\"0x{new string('f', 64)}\"",
        $"\"{new string('9', 400)}\"",
        $"\"{new string('(', 2000)}{new string(')', 2000)}\"",
    ];

    public static byte[] Mutate(string json, Random random)
    {
        var root = JsonNode.Parse(json)!;
        for (var changes = random.Next(1, 4); changes > 0; changes--)
        {
            List<JsonNode> nodes = [.. Descendants(root)];
            if (nodes.Count > 0)
                Change(nodes[random.Next(nodes.Count)], nodes[random.Next(nodes.Count)], random);
        }

        var bytes = Encoding.UTF8.GetBytes(root.ToJsonString().Replace(LoneSurrogate, "\\ud800"));
        switch (random.Next(12))
        {
            case 0:
                return bytes[..random.Next(bytes.Length)];
            case 1:
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
                break;
        }

        return bytes;
    }

    private static void Change(JsonNode node, JsonNode other, Random random)
    {
        switch (random.Next(7), node.Parent)
        {
            case (0, JsonObject members):
                members.Remove(node.GetPropertyName());
                break;
            case (0, JsonArray items):
                items.Remove(node);
                break;
            case (1, JsonObject members):
                members[random.Next(2) == 0 ? LoneSurrogate : ""] = node.DeepClone();
                break;
            case (1, JsonArray items):
                items.Add(node.DeepClone());
                break;
            case (2 or 3, _):
                node.ReplaceWith(other.DeepClone());
                break;
            case (4, _) when node is JsonValue value && value.TryGetValue<string>(out var text):
                node.ReplaceWith(random.Next(2) == 0 ? text[..random.Next(text.Length + 1)] : text + "*");
                break;
            default:
                node.ReplaceWith(JsonNode.Parse(Oddities[random.Next(Oddities.Length)]));
                break;
        }
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node)
    {
        IEnumerable<JsonNode?> children = node switch
        {
            JsonObject members => members.Select(member => member.Value),
            JsonArray items => items,
            _ => [],
        };
        return children.OfType<JsonNode>().SelectMany(child => Descendants(child).Prepend(child));
    }
}
