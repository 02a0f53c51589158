namespace Guardian.Starknet.Transactions;

/// <summary>The contract through which any account deploys any declared class.</summary>
internal static class UniversalDeployer
{
    /// <summary>The same on every public network, and on development chains.</summary>
    public static Address Address { get; } =
        Address.Parse("0x02ceed65a4bd731034c01113685c831b01c15d7d432f71afb1cf1634b53a2125");

    /// <summary>
    /// Deploys with the deployer's address left out of the new one. So that is the same whoever pays, and is what an
    /// account would get by deploying itself.
    /// </summary>
    public static Call Deploy(Felt classHash, Felt salt, IReadOnlyList<Felt> constructorCalldata) =>
        Call.Of(
            Address,
            "deploy_contract",
            [classHash, salt, Felt.Zero, (uint)constructorCalldata.Count, .. constructorCalldata]
        );
}
