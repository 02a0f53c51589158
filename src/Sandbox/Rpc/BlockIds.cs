using System.Text.Json;
using Guardian.Sandbox.Blocks;
using Guardian.Sandbox.State;

namespace Guardian.Sandbox.Rpc;

/// <summary>Finds the block that a request names.</summary>
internal static class BlockIds
{
    public static bool IsPreConfirmed(JsonElement id) =>
        id.ValueKind == JsonValueKind.String && id.ValueEquals("pre_confirmed");

    /// <summary>The pre-confirmed block is always empty, so its state and events are those of the latest.</summary>
    public static ClosedBlock? TryFind(this SandboxChain chain, JsonElement id)
    {
        var fields = new Arguments(id);
        return id.ValueKind switch
        {
            JsonValueKind.String when id.ValueEquals("latest") || IsPreConfirmed(id) => chain.Latest,
            JsonValueKind.String when id.ValueEquals("l1_accepted") => null,
            _ when fields.Find("block_hash") is not null => chain.WithHash(fields.Get<Felt>("block_hash")),
            _ when fields.Find("block_number") is not null => chain.At(fields.Get<ulong>("block_number")),
            _ => throw RpcError.InvalidParams("A block id is a tag, a block_hash or a block_number."),
        };
    }

    public static ClosedBlock Find(this SandboxChain chain, JsonElement id) =>
        chain.TryFind(id) ?? throw RpcError.BlockNotFound();

    public static PendingState StateAt(this SandboxChain chain, Arguments request) =>
        chain.StateAfter(chain.Find(request["block_id"]));
}
