using System.Text.Json;

namespace Guardian.Sandbox.Rpc;

/// <summary>A request's parameters, given by name or by position, or an object among them.</summary>
internal readonly struct Arguments(JsonElement json, params string[] order)
{
    public JsonElement this[string name] => Find(name) ?? throw RpcError.InvalidParams($"{name} is missing.");

    public JsonElement? Find(string name)
    {
        var value = json.ValueKind switch
        {
            JsonValueKind.Object when json.TryGetProperty(name, out var named) => named,
            JsonValueKind.Array when Array.IndexOf(order, name) is >= 0 and var i => i < json.GetArrayLength()
                ? json[i]
                : default,
            _ => default,
        };
        return value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null ? null : value;
    }

    public Arguments Object(string name) =>
        this[name] is { ValueKind: JsonValueKind.Object } value
            ? new(value)
            : throw RpcError.InvalidParams($"{name} must be an object.");

    public T Get<T>(string name) => Read<T>(name, this[name]);

    public T Get<T>(string name, T otherwise) => Find(name) is { } value ? Read<T>(name, value) : otherwise;

    private static T Read<T>(string name, JsonElement value)
    {
        try
        {
            return value.Deserialize<T>()!;
        }
        catch (JsonException error)
        {
            throw RpcError.InvalidParams($"{name} is invalid: {error.Message}");
        }
    }
}
