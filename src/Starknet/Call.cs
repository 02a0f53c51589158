using Guardian.Starknet.Hashing;

namespace Guardian.Starknet;

/// <summary>One call of a contract's entry point.</summary>
public sealed record Call(Address To, Felt Selector, IReadOnlyList<Felt> Calldata)
{
    /// <summary>A call of the entry point with this name.</summary>
    public static Call Of(Address to, string entryPoint, params IReadOnlyList<Felt> calldata) =>
        new(to, Keccak.Selector(entryPoint), calldata);

    /// <summary>Serialises calls as Cairo's <c>Array&lt;Call&gt;</c>: the calldata of an account's multicall.</summary>
    internal static Felt[] Multicall(params IReadOnlyList<Call> calls)
    {
        List<Felt> felts = [(uint)calls.Count];
        foreach (var call in calls)
            felts.AddRange([call.To, call.Selector, (uint)call.Calldata.Count, .. call.Calldata]);
        return [.. felts];
    }

    /// <summary>Compares the calldata by content.</summary>
    public bool Equals(Call? other) =>
        other is not null && To == other.To && Selector == other.Selector && Calldata.SequenceEqual(other.Calldata);

    public override int GetHashCode() => HashCode.Combine(To, Selector, Calldata.Count);
}
