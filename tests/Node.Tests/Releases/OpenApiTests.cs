using System.Text.Json.Nodes;

namespace Guardian.Node.Tests.Releases;

[Collection(OneNode.Name)]
public sealed class OpenApiTests(Trials trials)
{
    private const string FileName = "openapi.json";

    [Theory, OnEveryVersion]
    public async Task Api_keeps_every_route_and_member_and_requires_no_new_input(string version)
    {
        var node = (await trials.GetAsync(ChainKind.Sandbox)).Trial.Node;
        using var http = new HttpClient();
        var today = JsonNode.Parse(await http.GetStringAsync(new Uri(node.PublicUrl, "openapi/v1.json")))!;
        var release = await Release.OpenAsync(version, own => own.WriteAsync(FileName, today));

        Compatibility.AssertExtends([.. Facts(release.Read(FileName))], [.. Facts(today)]);
    }

    private static IEnumerable<string> Facts(JsonNode document) =>
        Members(document["paths"])
            .SelectMany(path => Members(path.Value).SelectMany(verb => Route($"{verb.Key} {path.Key}", verb.Value!)));

    private static List<string> Route(string route, JsonNode operation)
    {
        List<string> facts = [route, $"{route} is named {operation["operationId"]}"];
        foreach (var parameter in Items(operation["parameters"]))
        {
            var path = $"{route}.{parameter["in"]}:{parameter["name"]}";
            facts.AddRange(Schema(path, parameter["schema"], isInput: true));
            if ((bool?)parameter["required"] == true)
                facts.Add(path + Compatibility.Required);
        }

        if ((bool?)operation["requestBody"]?["required"] == true)
            facts.Add($"{route}.body{Compatibility.Required}");
        foreach (var (_, content) in Members(operation["requestBody"]?["content"]))
            facts.AddRange(Schema($"{route}.body", content!["schema"], isInput: true));
        foreach (var (status, reply) in Members(operation["responses"]))
        {
            facts.Add($"{route} {status}");
            foreach (var (media, content) in Members(reply!["content"]))
                facts.AddRange(Schema($"{route} {status} {media}", content!["schema"], isInput: false));
        }

        return facts;
    }

    private static IEnumerable<string> Schema(string path, JsonNode? node, bool isInput)
    {
        if (node is not JsonObject schema)
            return [];
        if ((string?)schema["$ref"] is { } reference)
        {
            var target = reference.Split('/').Skip(1).Aggregate(schema.Root, (parent, name) => parent[name]!);
            return Schema(path, target, isInput);
        }

        if (schema["properties"]?["type"]?["enum"] is JsonArray and [var tag])
            path += $"<{tag}>";
        return
        [
            path,
            .. Items(schema["type"]).Select(type => $"{path} is {type}"),
            .. Items(schema["enum"]).Select(value => $"{path} = {value}"),
            .. Items(schema["required"])
                .Select(name => $"{path}.{name}{(isInput ? Compatibility.Required : " is always there")}"),
            .. ((string[])["anyOf", "oneOf", "allOf"])
                .SelectMany(word => Items(schema[word]))
                .SelectMany(each => Schema(path, each, isInput)),
            .. Members(schema["properties"])
                .SelectMany(member => Schema($"{path}.{member.Key}", member.Value, isInput)),
            .. Schema($"{path}[]", schema["items"] ?? schema["additionalProperties"], isInput),
        ];
    }

    private static JsonObject Members(JsonNode? node) => node as JsonObject ?? [];

    private static IEnumerable<JsonNode> Items(JsonNode? node) =>
        (node as JsonArray ?? (IEnumerable<JsonNode?>)[node]).OfType<JsonNode>();
}
