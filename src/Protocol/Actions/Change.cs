using System.Text.Json.Serialization;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Policies;

namespace Guardian.Protocol.Actions;

/// <summary>What two parties can set at once, and one party only after the security period.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(NewOwnerKey), "owner_key")]
[JsonDerivedType(typeof(NewRecoveryKey), "recovery_key")]
[JsonDerivedType(typeof(NewGuardians), "guardians")]
[JsonDerivedType(typeof(NewPolicy), "policy")]
[JsonDerivedType(typeof(NewCode), "code")]
public abstract record Change
{
    private protected Change() { }
}

/// <summary>Also makes the key the signer, lifts a freeze and resets the fee budget.</summary>
public sealed record NewOwnerKey(PublicKey Key) : Change;

/// <param name="Key">Zero removes the recovery key.</param>
public sealed record NewRecoveryKey(PublicKey Key) : Change;

public sealed record NewGuardians(GuardianSet Guardians) : Change;

public sealed record NewPolicy(Policy Policy) : Change;

public sealed record NewCode(Felt ClassHash) : Change;
