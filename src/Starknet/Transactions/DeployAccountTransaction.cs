using System.Text.Json.Serialization;
using Guardian.Starknet.Hashing;

namespace Guardian.Starknet.Transactions;

/// <summary>Deploys an account, which pays from what was sent to its address beforehand.</summary>
[JsonConverter(typeof(TransactionConverter<DeployAccountTransaction>))]
internal sealed record DeployAccountTransaction(Felt ClassHash, Felt Salt, IReadOnlyList<Felt> ConstructorCalldata)
    : Transaction
{
    /// <summary>The address that the new account gets.</summary>
    public override Address Account => ContractAddress.Compute(ClassHash, Salt, ConstructorCalldata);

    public override Felt Hash(Felt chainId) =>
        Hash("deploy_account", chainId, Poseidon.HashMany(ConstructorCalldata), ClassHash, Salt);
}
