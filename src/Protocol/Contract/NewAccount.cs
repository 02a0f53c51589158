using Guardian.Protocol.Accounts;
using Guardian.Protocol.Policies;
using Guardian.Starknet.Transactions;

namespace Guardian.Protocol.Contract;

/// <summary>An account to be deployed, with what any SDK's deploy-account transaction takes.</summary>
/// <param name="Recovery">Zero for none.</param>
public sealed record NewAccount(PublicKey Owner, PublicKey Recovery, GuardianSet Guardians, Policy Policy, Felt Salt)
{
    /// <summary>Of the contract that this version ships.</summary>
    public static Felt ClassHash => AccountClass.Hash;

    public IReadOnlyList<Felt> ConstructorCalldata =>
        [Owner, Recovery, .. Calldata.Of(Guardians), .. Calldata.Of(Policy)];

    /// <summary>It follows from all the rest, so the account can be funded first.</summary>
    public Address Address => ToTransaction().Account;

    /// <summary>Still without bounds or the owner's signature.</summary>
    internal DeployAccountTransaction ToTransaction() => new(ClassHash, Salt, ConstructorCalldata);
}
