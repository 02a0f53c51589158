using System.Text.Json.Serialization;
using Guardian.Starknet.Hashing;

namespace Guardian.Starknet.Transactions;

/// <summary>Runs an account's <c>__execute__</c>. <see cref="Call.Multicall"/> makes the usual calldata.</summary>
[JsonConverter(typeof(TransactionConverter<InvokeTransaction>))]
internal sealed record InvokeTransaction(Address Sender, IReadOnlyList<Felt> Calldata) : Transaction
{
    public override Address Account => Sender;

    public IReadOnlyList<Felt> AccountDeploymentData { get; init; } = [];

    /// <summary>What a proof sent along with the transaction attests. Usually empty.</summary>
    public IReadOnlyList<Felt> ProofFacts { get; init; } = [];

    public override Felt Hash(Felt chainId)
    {
        Felt deployment = Poseidon.HashMany(AccountDeploymentData),
            calldata = Poseidon.HashMany(Calldata);
        return ProofFacts.Count == 0
            ? Hash("invoke", chainId, deployment, calldata)
            : Hash("invoke", chainId, deployment, calldata, Poseidon.HashMany(ProofFacts));
    }
}
