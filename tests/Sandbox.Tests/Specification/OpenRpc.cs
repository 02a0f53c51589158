using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace Guardian.Sandbox.Tests.Specification;

/// <summary>Starknet's OpenRPC documents, as one JSON Schema of every method's params and replies.</summary>
internal sealed class OpenRpc
{
    private readonly JsonSchema schema;

    public OpenRpc()
    {
        JsonObject definitions = [],
            exchanges = [];
        foreach (var name in new[] { "starknet_api_openrpc.json", "starknet_write_api.json" })
        {
            var document = JsonNode.Parse(File.ReadAllBytes(Prerequisites.SharedData($"spec/{name}")))!;
            foreach (var (key, value) in document["components"]!["schemas"]!.AsObject())
                definitions.TryAdd(key, Localise(value));
            foreach (var (key, value) in document["components"]!["errors"]!.AsObject())
                definitions.TryAdd($"error_{key}", Error(value!));
            foreach (var method in document["methods"]!.AsArray())
                exchanges[(string)method!["name"]!] = Exchange(method);
        }

        // As written, every closed block is a valid pre-confirmed one too, and so fails the "oneOf" of the two.
        definitions["PRE_CONFIRMED_BLOCK_HEADER"]!["not"] = JsonNode.Parse("""{"required": ["block_hash"]}""");
        var root = new JsonObject
        {
            ["$schema"] = "https://json-schema.org/draft/2020-12/schema",
            ["$defs"] = definitions,
            ["properties"] = exchanges,
            ["additionalProperties"] = false,
        };
        schema = JsonSchema.FromText(root.ToJsonString());
    }

    /// <param name="part">"params", "result" or "error".</param>
    public bool Allows(string method, string part, JsonNode? value) =>
        schema
            .Evaluate(
                JsonSerializer.SerializeToElement(
                    new JsonObject { [method] = new JsonObject { [part] = value?.DeepClone() } }
                )
            )
            .IsValid;

    private static JsonObject Exchange(JsonNode method)
    {
        var parameters = method["params"]!.AsArray().OfType<JsonNode>().ToList();
        var required = parameters.Where(parameter => (bool?)parameter["required"] == true).ToList();
        JsonNode?[] errors = [.. (method["errors"]?.AsArray() ?? []).Select(Localise)];
        return new()
        {
            ["properties"] = new JsonObject
            {
                ["params"] = new JsonObject
                {
                    // The client names its parameters, and sends an empty array for none.
                    ["type"] = required.Count == 0 ? new JsonArray("object", "array") : "object",
                    ["maxItems"] = 0,
                    ["properties"] = new JsonObject(
                        parameters.Select(parameter =>
                            KeyValuePair.Create((string)parameter["name"]!, Localise(parameter["schema"]))
                        )
                    ),
                    ["required"] = new JsonArray([.. required.Select(parameter => parameter["name"]!.DeepClone())]),
                    ["additionalProperties"] = false,
                },
                ["result"] = Localise(method["result"]!["schema"]),
                ["error"] = errors.Length == 0 ? false : new JsonObject { ["anyOf"] = new JsonArray(errors) },
            },
        };
    }

    // An error's message is left out: nodes word it differently, and clients go by the code.
    private static JsonObject Error(JsonNode error)
    {
        var properties = new JsonObject { ["code"] = new JsonObject { ["const"] = error["code"]!.DeepClone() } };
        if (error["data"] is { } data)
            properties["data"] = data is JsonObject ? Localise(data) : new JsonObject { ["type"] = data.DeepClone() };
        return new() { ["properties"] = properties, ["required"] = new JsonArray("code", "message") };
    }

    /// <summary>
    /// Points references at the one document, and mends two slips of the specification's: a schema wrapped in
    /// "schema", and a "required" that is no list.
    /// </summary>
    private static JsonNode? Localise(JsonNode? node) =>
        node switch
        {
            JsonObject wrapper when wrapper["schema"] is JsonObject inner => Localise(inner),
            JsonObject members => new JsonObject(
                members.Select(member =>
                    KeyValuePair.Create(
                        member.Key,
                        member switch
                        {
                            { Key: "$ref" } => Target((string)member.Value!),
                            { Key: "required", Value: JsonValue name } => new JsonArray(name.DeepClone()),
                            _ => Localise(member.Value),
                        }
                    )
                )
            ),
            JsonArray items => new JsonArray([.. items.Select(Localise)]),
            _ => node?.DeepClone(),
        };

    private static JsonNode Target(string reference) =>
        $"#/$defs/{(reference.Contains("/errors/") ? "error_" : "")}{reference.Split('/')[^1]}";
}
