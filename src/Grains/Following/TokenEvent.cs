using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;

namespace Guardian.Grains.Following;

/// <summary>A fungible token's Transfer or Approval.</summary>
/// <param name="From">The sender, or the owner.</param>
/// <param name="To">The recipient, or the spender.</param>
internal readonly record struct TokenEvent(Address Token, bool IsApproval, Address From, Address To, Amount Amount)
{
    private static readonly Felt Transfer = Keccak.Selector("Transfer"), Approval = Keccak.Selector("Approval");

    /// <summary>
    /// Whether value left <see cref="From"/>. A mint, a transfer to oneself and one of nothing do not count.
    /// </summary>
    public bool IsOutflow => !IsApproval && !From.IsZero && From != To && !Amount.IsZero;

    /// <summary>
    /// Older tokens put the addresses in the data and newer ones in the keys. ERC-721 has the same names, with its
    /// token's number in the keys too, and is not read.
    /// </summary>
    public static TokenEvent? Read(Event emitted)
    {
        if (emitted.Keys is not [var name, ..] || (name != Transfer && name != Approval))
            return null;
        return (emitted.Keys, emitted.Data) switch
        {
            ([_], [var from, var to, var low, var high]) => Make(from, to, low, high),
            ([_, var from, var to], [var low, var high]) => Make(from, to, low, high),
            _ => null,
        };

        TokenEvent? Make(Felt from, Felt to, Felt low, Felt high) => Amount.TryFromFelts(low, high, out var amount)
            ? new(emitted.From, name == Approval, new(from), new(to), amount)
            : null;
    }
}
