using System.Numerics;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Grains.Relaying;

/// <summary>What a transaction offers to pay.</summary>
internal sealed record Bid(ResourceBounds Bounds, ulong Tip)
{
    // The estimate leaves validation out, and a thief can make an action dearer before it runs, as by a long proposal.
    // Unused gas is not paid for, so margins are given up only to stay under the ceiling.
    private static readonly (uint Amount, uint Price)[] Margins = [(100, 50), (50, 10)];

    public Amount MaxFee => Bounds.MaxFee(Tip);

    /// <summary>The widest bid under the ceiling, or else the narrowest, which the caller must not sign.</summary>
    /// <param name="toBeat">What the mempool holds at this nonce.</param>
    public static Bid For(FeeEstimate estimate, Amount ceiling, Bid? toBeat = null, bool isUrgent = false)
    {
        var bids = Margins
            .Select(margin => new Bid(
                estimate.ToBounds(margin.Amount, margin.Price),
                isUrgent ? estimate.UrgentTip : 0
            ))
            .Select(bid => toBeat is null ? bid : bid.Over(toBeat))
            .ToList();
        return bids.Find(bid => bid.MaxFee <= ceiling) ?? bids[^1];
    }

    /// <summary>
    /// A mempool wants both the tip and the L2 price up by a tenth. An eighth leaves no doubt of rounding.
    /// </summary>
    public Bid Over(Bid earlier)
    {
        var before = earlier.Bounds.L2Gas.MaxPricePerUnit;
        var price = UInt128.Max(Bounds.L2Gas.MaxPricePerUnit, UInt128.CreateSaturating(Raise(before)));

        // Raising a tip of zero by an eighth would change nothing, so the tip is at least 5 % of the gas price.
        var tip = ulong.CreateSaturating(BigInteger.Max(Raise(earlier.Tip), BigInteger.Max(Tip, before / 20)));
        return new(Bounds with { L2Gas = Bounds.L2Gas with { MaxPricePerUnit = price } }, tip);

        static BigInteger Raise(BigInteger value) => value + value / 8 + 1;
    }
}
