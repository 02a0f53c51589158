using System.Collections.Immutable;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;

namespace Guardian.Bench.Chain;

/// <summary>What a node sees of the contract in a transfer, a freeze and a rotation. It enforces no cap.</summary>
/// <param name="Since">The first block that ends with the account in this state.</param>
/// <param name="Before">The state until then.</param>
internal sealed record ScriptedAccount(ulong Since = 0, ScriptedAccount? Before = null)
{
    private static readonly Felt GetState = Keccak.Selector("get_state"),
        GetHeadroom = Keccak.Selector("get_headroom"),
        IsUsed = Keccak.Selector("is_action_used"),
        RotateEntry = Keccak.Selector("rotate"),
        FreezeEntry = Keccak.Selector("freeze");

    private static readonly Felt[] Parties = [Users.Owner.PublicKey, Users.Recovery.PublicKey];
    private static readonly Felt[] Settings = [.. Calldata.Of(Users.Guardians), .. Calldata.Of(Users.Policy)];

    public ulong Spent { get; init; }

    public bool IsRotated { get; init; }

    public ulong FrozenUntil { get; init; }

    public ImmutableList<Felt> Used { get; init; } = [];

    private ulong Epoch => IsRotated ? 1u : 0u;

    private PublicKey Signer => (IsRotated ? Users.Recovery : Users.Owner).PublicKey;

    public ScriptedAccount At(ulong block)
    {
        var state = this;
        while (state.Since > block)
            state = state.Before!;
        return state;
    }

    /// <summary>Null for any other entry point.</summary>
    public Felt[]? View(Call call, ulong now)
    {
        if (call.Selector == GetState)
            return [now, Epoch, .. Parties, Signer, .. Settings, FrozenUntil, 0u, 0u];
        if (call.Selector == GetHeadroom)
        {
            var returns = Spent == 0 ? 0 : now + (ulong)Users.Policy.Window.TotalSeconds;
            return [Token.Strk.Address, Users.Balance - Spent, 0u, Users.Cap, Spent, returns, 0u, 0u];
        }

        return call.Selector == IsUsed ? [Used.Contains(call.Calldata[0]) ? 1u : 0u] : null;
    }

    /// <summary>Null when the contract would refuse: the votes are checked as it checks them.</summary>
    public (ScriptedAccount After, Event[] Events)? Run(Call call, ulong now)
    {
        var rotates = call.Selector == RotateEntry;
        if (!rotates && call.Selector != FreezeEntry)
            return null;

        var r = new FeltReader(call.Calldata);
        AccountAction action = rotates ? new Rotate() : new Freeze();
        var hash = new Ballot(ScriptedChain.Id, call.To, action, Epoch, r.Felt(), r.Time()).Hash();
        var votes = r.List(() => new Vote(r.Key(), new(r.Felt(), r.Felt()))).DistinctBy(vote => vote.Key).ToList();
        if (
            votes.Count < (rotates ? Users.Guardians.Quorum : 1)
            || !votes.All(vote => Users.Guardians.Keys.Contains(vote.Key) && vote.IsFor(hash))
            || Used.Contains(hash)
            || (rotates && IsRotated)
        )
        {
            return null;
        }

        var after = this with
        {
            IsRotated = IsRotated || rotates,
            FrozenUntil = now + (ulong)Users.Policy.SecurityPeriod.TotalSeconds,
            Used = Used.Add(hash),
        };
        Event Emit(string name, params Felt[] data) => new(call.To, [Keccak.Selector(name)], data);
        Event[] rotation = rotates
            ? [Emit("Rotated", Signer, after.Signer), Emit("EpochStarted", after.Epoch, after.Signer)]
            : [];
        var authorized = Emit("Authorized", [hash, (uint)votes.Count, .. votes.Select(vote => vote.Key.Value)]);
        return (after, [authorized, .. rotation, Emit("Frozen", after.FrozenUntil)]);
    }
}
