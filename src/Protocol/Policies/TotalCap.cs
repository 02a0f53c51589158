using System.Numerics;

namespace Guardian.Protocol.Policies;

/// <summary>
/// One cap over all guarded tokens, beside their own, by weights that the user fixes. It is kept in millionths of
/// whatever the user counts in: a total of 5,000 is 5,000,000,000.
/// </summary>
/// <param name="Amount">Below 2^104.</param>
/// <param name="Weights">One for each guarded token. The chain gives them back in the order of the caps.</param>
public sealed record TotalCap(Amount Amount, IReadOnlyList<TokenWeight> Weights)
{
    /// <summary>The decimals of <see cref="Amount"/>.</summary>
    public const int Decimals = 6;

    /// <summary>What these amounts of tokens count as together.</summary>
    internal Amount Of(IEnumerable<(Address Token, Amount Amount)> amounts) =>
        Amount.FromBigInteger(
            BigInteger.Min(
                Amount.MaxValue.ToBigInteger(),
                amounts.Aggregate(BigInteger.Zero, (sum, part) => sum + (WeightOf(part.Token)?.Of(part.Amount) ?? 0))
            )
        );

    public TokenWeight? WeightOf(Address token) => Weights.FirstOrDefault(weight => weight.Token == token);
}

/// <summary>What a token counts as in the total.</summary>
/// <param name="Value">
/// The millionths that 10^18 of the token's smallest unit count as, from 1 to 2^120 - 1. "1 ETH counts as 3,000" is
/// 3,000,000,000, and "1 USDC counts as 1", with its 6 decimals, is 10^18.
/// </param>
public sealed record TokenWeight(Address Token, Amount Value)
{
    internal static readonly BigInteger Weighed = BigInteger.Pow(10, 18);

    /// <summary>What an amount of the token takes from the total, rounded up as the contract does.</summary>
    internal BigInteger Of(Amount amount) => (amount.ToBigInteger() * Value.ToBigInteger() + Weighed - 1) / Weighed;
}
