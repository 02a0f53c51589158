using System.Numerics;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Fees;

/// <summary>What a policy's fee budget buys in one window, at a gas price.</summary>
internal sealed class FeeOutlook(Policy policy, GasPrice price)
{
    // Measured by the fees benchmark, for caps that are shares. A swap reads each guarded token's balance twice.
    private const ulong TransferGas = 1_868_000,
        SwapGas = 4_337_000,
        SwapGasPerToken = 540_000;

    /// <summary>Where calls are listed no balance is read. This is with an unlimited approval and a pinned felt.</summary>
    private const ulong ListedSwapGas = 4_240_000;

    /// <summary>An active trader makes this many swaps in a day.</summary>
    private const int SwapsADay = 20;

    public FeeCount Transfers => Count(TransferOffer);

    public FeeCount Swaps => Count(SwapOffer);

    /// <summary>In whole STRK, the least budget with which an active trader is not asked.</summary>
    public Amount Suggested
    {
        get
        {
            var strk = BigInteger.Pow(10, Token.Strk.Decimals);
            var needed = SwapOffer * ExpectedSwaps * 10_000 / Math.Max(1, (int)policy.AlertShare);
            return Amount.FromBigInteger((needed / strk + 1) * strk);
        }
    }

    private int ExpectedSwaps => (int)Math.Ceiling(SwapsADay * policy.Window.TotalDays);

    private BigInteger TransferOffer => Offer(TransferGas);

    private BigInteger SwapOffer =>
        Offer(policy.Calls is null ? SwapGas + SwapGasPerToken * (ulong)policy.Caps.Count : ListedSwapGas);

    public string Describe() =>
        $"At {price}, the fee budget buys about {Wording.Count(Transfers.Allowed, "transfer")} or {Wording.Count(Swaps.Allowed, "swap")} "
        + $"in any {Wording.Of(policy.Window)}. You are asked at transfer {Transfers.AskedAt}, or at swap {Swaps.AskedAt}.";

    /// <summary>None for a budget of zero, which is a choice, and has a warning of its own.</summary>
    public IEnumerable<string> Warnings() =>
        Swaps.AskedAt > ExpectedSwaps || policy.FeeBudget.IsZero
            ? []
            :
            [
                $"At {price}, {Wording.Count(Swaps.AskedAt, "swap")} in {Wording.Of(policy.Window)} would look like a thief burning fees. "
                    + $"If you trade that often, set fee_budget to {Token.Strk.Format(Suggested)} or more.",
            ];

    // The budget counts what is offered, and wallets add half to both the amount and the price.
    private BigInteger Offer(ulong gas) => BigInteger.Max(1, price.Fri.ToBigInteger() * gas * 9 / 4);

    private FeeCount Count(BigInteger offer)
    {
        var budget = policy.FeeBudget.ToBigInteger();
        var askedAt = (budget * policy.AlertShare / 10_000 + offer - 1) / offer;
        return new(long.CreateSaturating(budget / offer), Math.Max(1, long.CreateSaturating(askedAt)));
    }
}

/// <param name="Allowed">How many fit in the budget.</param>
/// <param name="AskedAt">The one, counted from 1, that reaches the policy's alert share.</param>
internal readonly record struct FeeCount(long Allowed, long AskedAt);
