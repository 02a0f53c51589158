namespace Guardian.Protocol.Backtests;

internal static class AmountSums
{
    /// <summary>An unlimited approval is the largest amount there is, so sums stop there.</summary>
    public static Amount Total(this IEnumerable<Amount> amounts) =>
        amounts.Aggregate(Amount.Zero, (sum, amount) => sum.SaturatingAdd(amount));
}
