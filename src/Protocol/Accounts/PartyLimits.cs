using Guardian.Protocol.Keys;
using Guardian.Protocol.Keys.Stark;

namespace Guardian.Protocol.Accounts;

/// <summary>
/// The limits that the contract's parties.cairo puts on keys and the quorum. A check returns null for what is within
/// them, and otherwise the cause.
/// </summary>
internal static class PartyLimits
{
    public const int MaxGuardians = 16;

    /// <param name="recovery">Zero for none.</param>
    public static string? Fault(PublicKey owner, PublicKey recovery, GuardianSet guardians) =>
        OwnerFault(owner)
        ?? RecoveryFault(recovery)
        ?? GuardiansFault(guardians)
        ?? RepeatedKeyFault([owner, recovery, .. guardians.Keys]);

    public static string? OwnerFault(PublicKey key) => StarkKeyFault("owner key", key);

    public static string? RecoveryFault(PublicKey key) => key.IsZero ? null : StarkKeyFault("recovery key", key);

    public static string? GuardiansFault(GuardianSet guardians, KeyKinds? kinds = null)
    {
        var (quorum, keys) = guardians;
        kinds ??= KeyKinds.Known;
        if (keys.Count is 0 or > MaxGuardians)
            return $"An account has 1 to {MaxGuardians} guardians, and this has {keys.Count}.";
        if (quorum < 1 || quorum > keys.Count)
            return $"The quorum of {quorum} is not from 1 to {keys.Count}, the number of guardians.";
        foreach (var key in keys.Where(key => !kinds.IsValid(key)))
            return $"The guardian {kinds.Format(key)} is not a valid public key. Check it for a typo.";
        return RepeatedKeyFault(keys, kinds)
            ?? (
                keys.SequenceEqual(keys.Order())
                    ? null
                    : "The guardians' keys must be in ascending order, which GuardianSet.Of puts them in."
            );
    }

    /// <summary>Zero stands for no key, and may repeat.</summary>
    public static string? RepeatedKeyFault(IEnumerable<PublicKey> keys, KeyKinds? kinds = null)
    {
        HashSet<PublicKey> seen = [];
        return keys.FirstOrDefault(key => !key.IsZero && !seen.Add(key)) is { IsZero: false } twice
            ? $"The key {(kinds ?? KeyKinds.Known).Format(twice)} is used twice, but all keys of an account must differ."
            : null;
    }

    private static string? StarkKeyFault(string role, PublicKey key) =>
        StarkKeyKind.Instance.IsValid(key) ? null : $"The {role} {key} is no Stark public key. Check it for a typo.";
}
