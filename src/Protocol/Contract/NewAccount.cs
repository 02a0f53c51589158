using Guardian.Protocol.Accounts;
using Guardian.Protocol.Policies;
using Guardian.Starknet.Transactions;

namespace Guardian.Protocol.Contract;

/// <summary>An account to be deployed. Its address follows from all of this, so it can be funded first.</summary>
/// <param name="Recovery">Zero for none.</param>
public sealed record NewAccount(PublicKey Owner, PublicKey Recovery, GuardianSet Guardians, Policy Policy, Felt Salt)
{
    /// <summary>
    /// The transaction, still without bounds or the owner's signature. Its <c>Account</c> is the address.
    /// </summary>
    public DeployAccountTransaction ToTransaction() =>
        new(AccountClass.Hash, Salt, [Owner, Recovery, .. Calldata.Of(Guardians), .. Calldata.Of(Policy)]);
}
