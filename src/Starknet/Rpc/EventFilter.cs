using System.Text.Json.Nodes;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Json;
using static Guardian.Starknet.Json.FeltWriting;

namespace Guardian.Starknet.Rpc;

/// <summary>Which events to fetch, from one block to another inclusive.</summary>
internal sealed record EventFilter(BlockId From, BlockId To)
{
    /// <summary>The contract that emitted them, or null for any.</summary>
    public Address? Address { get; init; }

    /// <summary>For each position among an event's keys, the values allowed there. An empty list allows any.</summary>
    public IReadOnlyList<IReadOnlyList<Felt>> Keys { get; init; } = [];

    public int PageSize { get; init; } = 1000;

    internal JsonObject ToJson(string? continuationToken)
    {
        var json = new JsonObject
        {
            ["from_block"] = From.ToJson(),
            ["to_block"] = To.ToJson(),
            ["keys"] = new JsonArray([.. Keys.Select(allowed => Hex(allowed))]),
            ["chunk_size"] = PageSize,
        };
        if (Address is { } address)
            json["address"] = Hex(address);
        if (continuationToken is not null)
            json["continuation_token"] = continuationToken;
        return json;
    }
}

/// <summary>Some events. A short or empty page need not be the last: only a missing token marks that.</summary>
internal sealed record EventPage(IReadOnlyList<EmittedEvent> Events, string? ContinuationToken)
{
    internal static EventPage Read(JsonField json) =>
        new(json["events"].Items(EmittedEvent.Read), json.Optional("continuation_token")?.Text());
}
