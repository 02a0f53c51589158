namespace Guardian.Protocol.Policies;

/// <summary>What may leave of one token in a window: the lower of a share and an amount.</summary>
/// <param name="Share">In basis points of the highest balance at a spend; zero when only the amount holds.</param>
/// <param name="Amount">2^104 - 1 when only the share holds. Zero lets nothing leave.</param>
public sealed record Cap(Address Token, ushort Share, Amount Amount)
{
    /// <summary>100 %, in basis points.</summary>
    public const ushort Whole = 10_000;

    /// <summary>2^104 - 1.</summary>
    public static Amount MaxAmount { get; } = (UInt128.One << 104) - 1;

    public static Cap OfShare(Address token, ushort share) => new(token, share, share == 0 ? Amount.Zero : MaxAmount);

    public static Cap OfAmount(Address token, Amount amount) => new(token, 0, amount);

    /// <summary>What may leave of this balance.</summary>
    internal Amount For(Amount balance) =>
        Share == 0 ? Amount : Amount.Min(Amount, Amount.FromBigInteger(balance.ToBigInteger() * Share / Whole));
}
