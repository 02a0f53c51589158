using Guardian.Starknet.Hashing;

namespace Guardian.Starknet.Transactions;

/// <summary>Where a contract will be deployed, which is known before it is.</summary>
internal static class ContractAddress
{
    private static readonly Felt Prefix = Felt.FromShortString("STARKNET_CONTRACT_ADDRESS");

    // 2^251 - 256.
    private static readonly Felt Limit = Felt.FromLimbs(0, 0, 0, 1UL << 59) - 256;

    /// <summary>
    /// The address. The deployer is zero for an account that deploys itself, and for deploy_from_zero.
    /// </summary>
    public static Address Compute(
        Felt classHash,
        Felt salt,
        IReadOnlyList<Felt> constructorCalldata,
        Address deployer = default
    )
    {
        var hash = Pedersen.HashMany(Prefix, deployer, salt, classHash, Pedersen.HashMany([.. constructorCalldata]));
        return new(hash < Limit ? hash : hash - Limit);
    }
}
