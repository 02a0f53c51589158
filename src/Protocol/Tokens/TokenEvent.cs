using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;

namespace Guardian.Protocol.Tokens;

/// <summary>A fungible token's Transfer or Approval.</summary>
/// <param name="From">The sender, or the owner.</param>
/// <param name="To">The recipient, or the spender.</param>
internal readonly record struct TokenEvent(Address Token, bool IsApproval, Address From, Address To, Amount Amount)
{
    private static readonly Felt Transfer = Keccak.Selector("Transfer"),
        Approval = Keccak.Selector("Approval");

    /// <summary>
    /// Whether value left <see cref="From"/>. A mint, a transfer to oneself and one of nothing do not count.
    /// </summary>
    public bool IsOutflow => !IsApproval && !From.IsZero && From != To && !Amount.IsZero;

    /// <summary>Whether it pays the transaction's fee. That transfer comes last, also after a revert.</summary>
    /// <param name="index">Its place among the receipt's events.</param>
    public bool IsFee(Receipt receipt, int index, Address? sequencer) =>
        index == receipt.Events.Count - 1 && To == sequencer && Amount == receipt.ActualFee && IsOutflow;

    /// <summary>The <see cref="From"/> of an event that has the name and shape of one, without decoding it.</summary>
    public static Address? OwnerIn(Event emitted) =>
        (emitted.Keys.Count, emitted.Data.Count) switch
        {
            (>= 1, 4) when IsNamed(emitted.Keys[^1]) => new(emitted.Data[0]),
            (>= 3, 2) when IsNamed(emitted.Keys[^3]) => new(emitted.Keys[^2]),
            _ => null,
        };

    /// <summary>
    /// Older tokens put the addresses in the data and newer ones in the keys. ERC-721 has the same names, with its
    /// token's number in the keys too, and is not read. A component that is not flat puts its own name first, so the
    /// keys are counted from their end.
    /// </summary>
    public static TokenEvent? Read(Event emitted)
    {
        if (OwnerIn(emitted) is not { } from)
            return null;
        var (keys, data) = (emitted.Keys, emitted.Data);
        var (name, to) = data.Count == 4 ? (keys[^1], data[1]) : (keys[^3], keys[^1]);
        return Amount.TryFromFelts(data[^2], data[^1], out var amount)
            ? new(emitted.From, name == Approval, from, new(to), amount)
            : null;
    }

    private static bool IsNamed(in Felt name) => name == Transfer || name == Approval;
}
