using System.Text.Json.Serialization;
using Guardian.Starknet.Hashing;

namespace Guardian.Protocol.Policies;

/// <summary>
/// A call that the signer may make to another contract. An entry point may be listed several times, and then one of its
/// entries must fit. An offset counts felts of calldata from zero, so it is sound only before the first array.
/// </summary>
public sealed record ListedCall(Address Contract, Felt Selector)
{
    /// <summary>The offsets of the felts that must be the account's own address, such as who is paid.</summary>
    public IReadOnlyList<int> SelfAt { get; init; } = [];

    /// <summary>The felts that must have a fixed value, such as the token that a bridge may take.</summary>
    public IReadOnlyList<Pin> Pins { get; init; } = [];

    /// <summary>The guarded tokens that the call takes with no allowance. What their balances fall by counts.</summary>
    public IReadOnlyList<Address> Takes { get; init; } = [];

    /// <summary>Whether any calldata will do.</summary>
    [JsonIgnore]
    public bool PinsNothing => SelfAt.Count == 0 && Pins.Count == 0;

    public static ListedCall Of(Address contract, string entryPoint, params IEnumerable<int> selfAt) =>
        new(contract, Keccak.Selector(entryPoint)) { SelfAt = [.. selfAt] };

    /// <summary>Whether this entry lets the account make the call.</summary>
    public bool Allows(Address account, Call call) =>
        call.To == Contract
        && call.Selector == Selector
        && SelfAt
            .Select(offset => new Pin(offset, account))
            .Concat(Pins)
            .All(pin => pin.Offset >= 0 && pin.Offset < call.Calldata.Count && call.Calldata[pin.Offset] == pin.Value);
}

/// <summary>A felt of calldata that must have this value.</summary>
public sealed record Pin(int Offset, Felt Value);
