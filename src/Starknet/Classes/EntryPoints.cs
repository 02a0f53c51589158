using System.Text.Json.Nodes;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Classes;

/// <summary>A class's entry points, by who may call them.</summary>
internal sealed record EntryPoints<T>(
    IReadOnlyList<T> External,
    IReadOnlyList<T> L1Handler,
    IReadOnlyList<T> Constructor
)
{
    internal static EntryPoints<T> Read(JsonField json, Func<JsonField, T> read) =>
        new(json["EXTERNAL"].Items(read), json["L1_HANDLER"].Items(read), json["CONSTRUCTOR"].Items(read));

    internal JsonObject ToJson(Func<T, JsonNode> write) =>
        new()
        {
            ["EXTERNAL"] = new JsonArray([.. External.Select(write)]),
            ["L1_HANDLER"] = new JsonArray([.. L1Handler.Select(write)]),
            ["CONSTRUCTOR"] = new JsonArray([.. Constructor.Select(write)]),
        };
}

/// <summary>An entry point, and which of the Sierra program's functions it is.</summary>
internal sealed record SierraEntryPoint(Felt Selector, int FunctionIndex);

/// <summary>An entry point, where it starts in the bytecode, and the builtins that it takes, in order.</summary>
internal sealed record CasmEntryPoint(Felt Selector, int Offset, IReadOnlyList<string> Builtins);
