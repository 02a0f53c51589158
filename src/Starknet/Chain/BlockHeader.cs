using System.Text.Json;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Chain;

/// <summary>A block's place in the chain. A pre-confirmed block has no hash or parent, and may still change.</summary>
/// <param name="Timestamp">Unix seconds.</param>
internal sealed record BlockHeader(
    ulong Number,
    Felt? Hash,
    Felt? ParentHash,
    ulong Timestamp,
    Finality Finality,
    Address? Sequencer
)
{
    /// <summary>
    /// Differs between two blocks of one height even where their hashes do not, as on starknet-devnet, whose block hash
    /// covers neither the time nor which transactions ran. It is a plain sum, which a dishonest node could forge.
    /// </summary>
    public Felt Fingerprint { get; init; }

    internal static BlockHeader Read(JsonField json)
    {
        var hash = json.Optional("block_hash")?.Felt();
        var header = new BlockHeader(
            json["block_number"].UInt64(),
            hash,
            hash is null ? null : json["parent_hash"].Felt(),
            json["timestamp"].UInt64(),
            hash is null ? Finality.PreConfirmed : TransactionStatus.ReadFinality(json["status"]),
            json.Optional("sequencer_address")?.Address()
        );
        return header.WithFingerprint(json.Optional("transactions")?.Items(TransactionHash) ?? []);

        static Felt TransactionHash(JsonField entry) =>
            entry.Kind == JsonValueKind.String ? entry.Felt() : entry["receipt"]["transaction_hash"].Felt();
    }

    /// <summary>This header, with the fingerprint of a block of these transactions.</summary>
    internal BlockHeader WithFingerprint(IEnumerable<Felt> transactions) =>
        this with
        {
            Fingerprint = transactions.Aggregate((Hash ?? Felt.Zero) + Timestamp, (sum, next) => sum + next),
        };
}
