using System.Text.Json.Serialization;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Starknet.Transactions;

namespace Guardian.Protocol.Contract;

/// <summary>An account to be deployed, with what any SDK's deploy-account transaction takes.</summary>
/// <param name="Recovery">Zero for none.</param>
public sealed record NewAccount(PublicKey Owner, PublicKey Recovery, GuardianSet Guardians, Policy Policy, Felt Salt)
{
    /// <summary>The hash of the first account class. An account's own is <see cref="DeployedClass"/>.</summary>
    public static Felt ClassHash => AccountClass.First.Hash;

    /// <summary>The hash of the second account class, as this version ships it.</summary>
    public static Felt SecondClassHash => AccountClass.Second.Hash;

    /// <summary>
    /// The hash of the class to deploy: <see cref="SecondClassHash"/>, or that of your own build of it. With null, an
    /// extended policy gets the second class, and any other the first, so that its address is the one it always was.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Felt? Class { get; init; }

    /// <summary>The class hash that the deploy-account transaction takes.</summary>
    [JsonIgnore]
    public Felt DeployedClass => Class ?? (Policy.IsExtended ? SecondClassHash : ClassHash);

    /// <exception cref="GuardianException">The account could never be deployed; see <see cref="Validate"/>.</exception>
    public IReadOnlyList<Felt> ConstructorCalldata => ToTransaction().ConstructorCalldata;

    /// <summary>It follows from all the rest, so the account can be funded first.</summary>
    /// <exception cref="GuardianException">
    /// The account could never be deployed, so funds sent to its address would be lost; see <see cref="Validate"/>.
    /// </exception>
    public Address Address => ToTransaction().Account;

    /// <summary>Checks that the contract's constructor would take these keys, guardians and policy.</summary>
    /// <exception cref="GuardianException">
    /// <see cref="GuardianError.BadPolicy"/>, or <see cref="GuardianError.BadRequest"/> for a key, the quorum or the class.
    /// </exception>
    public void Validate()
    {
        if (PartyLimits.Fault(Owner, Recovery, Guardians) is { } fault)
            throw new GuardianException(GuardianError.BadRequest, fault);
        if (Class is { IsZero: true })
            throw new GuardianException(GuardianError.BadRequest, "Zero is no class hash.");
        Policy.Validate();
        if (Policy.IsExtended && Class == ClassHash)
        {
            throw new GuardianException(
                GuardianError.BadPolicy,
                "The first account class cannot hold listed calls, trusted recipients, a total or logins."
            );
        }
    }

    /// <summary>Leaves out the address, so that an account that is not valid can be logged too.</summary>
    public override string ToString() =>
        $"NewAccount {{ Owner = {Owner}, Recovery = {Recovery}, Guardians = {Guardians}, Policy = {Policy}, "
        + $"Salt = {Salt}, Class = {Class} }}";

    /// <summary>Still without bounds or the owner's signature.</summary>
    internal DeployAccountTransaction ToTransaction()
    {
        Validate();
        return new(DeployedClass, Salt, Calldata.Of(this));
    }
}
