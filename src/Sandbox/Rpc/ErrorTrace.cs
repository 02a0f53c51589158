using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Sandbox.Execution;

namespace Guardian.Sandbox.Rpc;

/// <summary>The nested form of a failure: one object for each call in progress, around the cause.</summary>
internal static class ErrorTrace
{
    /// <summary>
    /// For a panic in starknet_call, devnet gives only the felts: those of every call that passed it on.
    /// </summary>
    public static JsonNode OfCall(CallResult panic)
    {
        var chain = panic.PanicChain();
        return Nest(chain.Select(call => call.Frame), List(chain.SelectMany(call => call.Data)));
    }

    public static JsonNode Of(ExecutionFailure failure, string stage)
    {
        if (failure.Panic?.PanicChain() is not { } chain)
            return Nest(failure.Frames, failure.Message);
        return Nest(
            failure.Frames.Concat(chain.Select(call => call.Frame)),
            $"{failure.Describe(stage)} {List(chain[^1].Data)}"
        );
    }

    private static string List(IEnumerable<Felt> felts) => JsonSerializer.Serialize(felts);

    private static JsonNode Nest(IEnumerable<Frame> frames, JsonNode cause) =>
        frames
            .Reverse()
            .Aggregate(cause, (inner, frame) => new JsonObject
                {
                    ["contract_address"] = frame.Contract.ToString(),
                    ["class_hash"] = frame.ClassHash.ToString(),
                    ["selector"] = (frame.Selector ?? Felt.Zero).ToString(),
                    ["error"] = inner,
                });
}
