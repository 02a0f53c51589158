using Guardian.Starknet.Json;

namespace Guardian.Starknet.Chain;

/// <summary>What a contract emitted. Any contract can emit anything, so only <c>From</c> can be trusted.</summary>
internal sealed record Event(Address From, IReadOnlyList<Felt> Keys, IReadOnlyList<Felt> Data)
{
    internal static Event Read(JsonField json) =>
        new(json["from_address"].Address(), json["keys"].Felts(), json["data"].Felts());

    /// <summary>Null for one that is malformed, which must not hide the rest of its block.</summary>
    internal static Event? TryRead(JsonField json)
    {
        try
        {
            return Read(json);
        }
        catch (FormatException)
        {
            return null;
        }
    }
}

/// <summary>An event and where it happened. A pre-confirmed one may have no block; RPC 0.9 gives no indexes.</summary>
internal sealed record EmittedEvent(
    Event Event,
    Felt TransactionHash,
    ulong? BlockNumber,
    Felt? BlockHash,
    int? TransactionIndex,
    int? EventIndex
)
{
    internal static EmittedEvent Read(JsonField json) =>
        new(
            Event.Read(json),
            json["transaction_hash"].Felt(),
            json.Optional("block_number")?.UInt64(),
            json.Optional("block_hash")?.Felt(),
            json.Optional("transaction_index")?.Int32(),
            json.Optional("event_index")?.Int32()
        );
}
