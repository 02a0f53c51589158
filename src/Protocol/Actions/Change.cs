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

/// <summary>
/// Also makes the key the signer, lifts a freeze and resets the fee budget. In the second class, a new key
/// that two parties set refills the window too.
/// </summary>
public sealed record NewOwnerKey(PublicKey Key) : Change;

/// <param name="Key">Zero removes the recovery key.</param>
public sealed record NewRecoveryKey(PublicKey Key) : Change;

public sealed record NewGuardians(GuardianSet Guardians) : Change;

/// <summary>
/// A policy with listed calls, trusted recipients, a total or logins replaces the whole policy. Any other leaves those
/// as they are, unless the change says to drop them.
/// </summary>
public sealed record NewPolicy(Policy Policy) : Change
{
    /// <summary>Has a policy with no extension remove the account's. It takes the second class.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool DropsExtension { get; init; }

    /// <summary>Whether it takes the second class's ballot and entry points.</summary>
    internal bool SetsExtension => Policy.IsExtended || DropsExtension;

    /// <summary>The change after which the account has exactly this policy.</summary>
    public static NewPolicy For(AccountState account, Policy policy) =>
        new(policy) { DropsExtension = account.Policy.IsExtended && !policy.IsExtended };

    /// <summary>The policy that an account has after this change.</summary>
    internal Policy Replacing(Policy present) => SetsExtension ? Policy : Policy.WithExtensionOf(present);
}

public sealed record NewCode(Felt ClassHash) : Change;
