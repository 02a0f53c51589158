using Guardian.Starknet.Hashing;

namespace Guardian.Grains.Relaying;

/// <summary>Each kind has a budget of its own, so that the jobs that a thief can cause starve no other kind.</summary>
internal enum JobKind
{
    Other,
    Freeze,
    Cancel,
    Revoke,

    /// <summary>A rotation or a new owner key, which the owner key alone cannot ask for.</summary>
    Recovery,
}

internal static class JobKinds
{
    private static readonly Felt Revoke = Keccak.Selector("revoke_allowance");
    private static readonly Felt[] Cancels = Selectors("cancel_proposal", "cancel_escape");
    private static readonly Felt[] Recoveries = Selectors("rotate", "set_signer_public_key");

    // Their first argument is the party, and zero is the owner.
    private static readonly Felt[] Escapes = Selectors("trigger_signer_escape", "escape_signer");

    public static JobKind Kind(this RelayJob job) =>
        job.Call switch
        {
            var call when Recoveries.Contains(call.Selector) => JobKind.Recovery,
            { Calldata: [{ IsZero: false }, ..] } call when Escapes.Contains(call.Selector) => JobKind.Recovery,
            _ when !job.Locks => JobKind.Other,
            var call when Cancels.Contains(call.Selector) => JobKind.Cancel,
            var call => call.Selector == Revoke ? JobKind.Revoke : JobKind.Freeze,
        };

    /// <summary>Whether it goes before all else. A stream of locks must not keep a user from the way back.</summary>
    public static bool IsUrgent(this RelayJob job) => job.Kind() != JobKind.Other;

    private static Felt[] Selectors(params string[] names) => [.. names.Select(name => Keccak.Selector(name))];
}
