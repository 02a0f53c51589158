using System.Collections.Frozen;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;

namespace Guardian.Grains.Following;

/// <summary>A step in the recovery that Argent's (now Ready's) accounts have of their own.</summary>
internal enum ForeignEscape
{
    OwnerTriggered,
    GuardianTriggered,
    OwnerEscaped,
    GuardianEscaped,
    Canceled,
}

internal static class ForeignEscapes
{
    // As named in Cairo 0, in version 0.3, and from version 0.4.
    private static readonly FrozenDictionary<Felt, ForeignEscape> ByName = new (ForeignEscape Step, string[] Names)[]
    {
        (ForeignEscape.OwnerTriggered, ["escape_signer_triggered", "EscapeOwnerTriggered", "EscapeOwnerTriggeredGuid"]),
        (
            ForeignEscape.GuardianTriggered,
            ["escape_guardian_triggered", "EscapeGuardianTriggered", "EscapeGuardianTriggeredGuid"]
        ),
        (ForeignEscape.OwnerEscaped, ["signer_escaped", "OwnerEscaped", "OwnerEscapedGuid"]),
        (ForeignEscape.GuardianEscaped, ["guardian_escaped", "GuardianEscaped", "GuardianEscapedGuid"]),
        (ForeignEscape.Canceled, ["escape_canceled", "EscapeCanceled"]),
    }
        .SelectMany(entry => entry.Names, (entry, name) => KeyValuePair.Create(Keccak.Selector(name), entry.Step))
        .ToFrozenDictionary();

    public static ForeignEscape? Read(Event emitted) =>
        emitted.Keys is [var name, ..] && ByName.TryGetValue(name, out var step) ? step : null;
}
