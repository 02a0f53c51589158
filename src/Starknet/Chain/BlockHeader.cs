using Guardian.Starknet.Json;

namespace Guardian.Starknet.Chain;

/// <summary>A block's place in the chain. A pre-confirmed block has no hash or parent, and may still change.</summary>
/// <param name="Timestamp">Unix seconds.</param>
public sealed record BlockHeader(
    ulong Number, Felt? Hash, Felt? ParentHash, ulong Timestamp, Finality Finality, Address? Sequencer)
{
    internal static BlockHeader Read(JsonField json)
    {
        var hash = json.Optional("block_hash")?.Felt();
        return new(
            json["block_number"].UInt64(),
            hash,
            hash is null ? null : json["parent_hash"].Felt(),
            json["timestamp"].UInt64(),
            hash is null ? Finality.PreConfirmed : TransactionStatus.ReadFinality(json["status"]),
            json.Optional("sequencer_address")?.Address());
    }
}
