using System.Text.Json.Nodes;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Rpc;

/// <summary>A JSON-RPC request, and how to read its result.</summary>
/// <param name="Scan">A quicker way to read the result, which is tried first.</param>
internal sealed record RpcRequest<T>(string Method, JsonNode? Parameters, Func<JsonField, T> Read, Scan<T>? Scan = null)
{
    /// <summary>Whether it goes before others while a Starknet node limits the rate.</summary>
    public bool IsUrgent { get; init; }

    /// <summary>The only node that may be asked, such as the one that gave a continuation token.</summary>
    public PooledNode? Only { get; init; }

    /// <summary>Starknet's own methods are, since a transaction runs at most once. Others, such as a mint, are not.</summary>
    public bool IsRepeatable => Method.StartsWith("starknet_", StringComparison.Ordinal);

    public bool SendsTransaction => Method.StartsWith("starknet_add", StringComparison.Ordinal);

    public bool ReadsBlock => Method.StartsWith("starknet_getBlock", StringComparison.Ordinal);

    public bool IsAtPreConfirmed =>
        Parameters is JsonObject named && named["block_id"] is JsonValue tag && tag.ToString() == "pre_confirmed";

    public RpcRequest<T> AtLatest()
    {
        var parameters = Parameters!.DeepClone();
        parameters["block_id"] = "latest";
        return this with { Parameters = parameters };
    }
}
