using System.Text.Json.Serialization;
using Guardian.Starknet.Classes;
using Guardian.Starknet.Hashing;

namespace Guardian.Starknet.Transactions;

/// <summary>Puts a class on chain.</summary>
[JsonConverter(typeof(TransactionConverter<DeclareTransaction>))]
internal sealed record DeclareTransaction(Address Sender, Felt ClassHash, Felt CompiledClassHash) : Transaction
{
    public DeclareTransaction(Address sender, SierraClass sierra, CasmClass casm)
        : this(sender, sierra.Hash, casm.Hash) => Class = sierra;

    public override Address Account => Sender;

    /// <summary>The class itself, which sending needs. Without it the JSON has the class hash, as in a block.</summary>
    public SierraClass? Class { get; init; }

    public IReadOnlyList<Felt> AccountDeploymentData { get; init; } = [];

    public override Felt Hash(Felt chainId) =>
        Hash("declare", chainId, Poseidon.HashMany(AccountDeploymentData), ClassHash, CompiledClassHash);
}
