using System.Text.Json;
using System.Text.Json.Nodes;

namespace Guardian.Sandbox.Rpc;

/// <summary>A method's name, its parameters' names in order, and its answer.</summary>
internal sealed record Method(string Name, string[] Parameters, Func<Arguments, JsonNode?> Answer);

/// <summary>JSON-RPC 2.0: single requests, batches and notifications. Methods run one at a time.</summary>
internal sealed class Dispatcher(IEnumerable<Method> methods)
{
    public const int MaxBatch = 1000;

    private readonly Dictionary<string, Method> byName = methods.ToDictionary(method => method.Name);
    private readonly Lock turn = new();

    public static JsonObject Failure(JsonNode? id, RpcError error) => Reply(id, "error", error.ToJson());

    /// <summary>Null when nothing is to be sent back.</summary>
    public JsonNode? Handle(JsonElement body)
    {
        if (body.ValueKind != JsonValueKind.Array)
            return HandleOne(body);
        if (body.GetArrayLength() is 0 or > MaxBatch)
            return Failure(null, RpcError.InvalidRequest($"a batch holds from 1 to {MaxBatch} requests."));

        JsonNode[] replies = [.. body.EnumerateArray().Select(HandleOne).OfType<JsonNode>()];
        return replies.Length == 0 ? null : new JsonArray(replies);
    }

    private static JsonObject Reply(JsonNode? id, string kind, JsonNode? content) =>
        new()
        {
            ["jsonrpc"] = "2.0",
            ["id"] = id,
            [kind] = content,
        };

    private JsonObject? HandleOne(JsonElement request)
    {
        if (
            request.ValueKind != JsonValueKind.Object
            || !request.TryGetProperty("method", out var name)
            || name.ValueKind != JsonValueKind.String
        )
        {
            return Failure(null, RpcError.InvalidRequest("a request is an object with a method."));
        }

        var wantsReply = request.TryGetProperty("id", out var given);
        var id = given.ValueKind is JsonValueKind.String or JsonValueKind.Number
            ? JsonValue.Create(given.Clone())
            : null;
        JsonObject reply;
        try
        {
            var method = byName.GetValueOrDefault(name.GetString()!)
                ?? throw RpcError.MethodNotFound(name.GetString()!);
            request.TryGetProperty("params", out var parameters);
            lock (turn)
                reply = Reply(id, "result", method.Answer(new(parameters, method.Parameters)));
        }
        catch (Exception error)
        {
            // A method changes the chain only as its last step, so even an unforeseen failure leaves it whole.
            reply = Failure(
                id,
                error switch
                {
                    RpcError known => known,
                    // After a send, an unexpected error would mean that the transaction may have arrived.
                    UnsupportedException when name.GetString()!.StartsWith("starknet_add", StringComparison.Ordinal) =>
                        RpcError.ValidationFailed(error.Message),
                    UnsupportedException unsupported => RpcError.Unsupported(unsupported),
                    _ => RpcError.Internal($"{error.GetType().Name}: {error.Message}"),
                }
            );
        }

        return wantsReply ? reply : null;
    }
}
