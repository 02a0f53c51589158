using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Starknet.Transactions;

namespace Guardian.Protocol.Contract;

/// <summary>An account to be deployed, with what any SDK's deploy-account transaction takes.</summary>
/// <param name="Recovery">Zero for none.</param>
public sealed record NewAccount(PublicKey Owner, PublicKey Recovery, GuardianSet Guardians, Policy Policy, Felt Salt)
{
    /// <summary>The class hash of the contract that this version ships.</summary>
    public static Felt ClassHash => AccountClass.Hash;

    /// <exception cref="GuardianException">The account could never be deployed; see <see cref="Validate"/>.</exception>
    public IReadOnlyList<Felt> ConstructorCalldata => ToTransaction().ConstructorCalldata;

    /// <summary>It follows from all the rest, so the account can be funded first.</summary>
    /// <exception cref="GuardianException">
    /// The account could never be deployed, so funds sent to its address would be lost; see <see cref="Validate"/>.
    /// </exception>
    public Address Address => ToTransaction().Account;

    /// <summary>Checks that the contract's constructor would take these keys, guardians and policy.</summary>
    /// <exception cref="GuardianException">
    /// <see cref="GuardianError.BadPolicy"/>, or <see cref="GuardianError.BadRequest"/> for a key or the quorum.
    /// </exception>
    public void Validate()
    {
        if (PartyLimits.Fault(Owner, Recovery, Guardians) is { } fault)
            throw new GuardianException(GuardianError.BadRequest, fault);
        Policy.Validate();
    }

    /// <summary>Leaves out the address, so that an account that is not valid can be logged too.</summary>
    public override string ToString() =>
        $"NewAccount {{ Owner = {Owner}, Recovery = {Recovery}, Guardians = {Guardians}, Policy = {Policy}, "
        + $"Salt = {Salt} }}";

    /// <summary>Still without bounds or the owner's signature.</summary>
    internal DeployAccountTransaction ToTransaction()
    {
        Validate();
        return new(ClassHash, Salt, Calldata.Of(this));
    }
}
