using System.Numerics;
using Guardian.Starknet.Json;
using Guardian.Starknet.Transactions;

namespace Guardian.Starknet.Rpc;

/// <summary>What a transaction would use now, at what prices, and the total in fri.</summary>
internal sealed record FeeEstimate(ResourceBounds Resources, Amount OverallFee)
{
    /// <summary>
    /// A tip for a transaction that cannot wait: a tenth of the L2 gas price. The mempool orders by tip alone.
    /// </summary>
    public ulong UrgentTip => ulong.CreateSaturating(Resources.L2Gas.MaxPricePerUnit / 10);

    /// <summary>
    /// Bounds with a margin on every amount and price. The default of a half, as in starknet.js, also has to cover
    /// validation when the estimate skipped it.
    /// </summary>
    public ResourceBounds ToBounds(uint amountMarginPercent = 50, uint priceMarginPercent = 50)
    {
        return new(Widen(Resources.L1Gas), Widen(Resources.L2Gas), Widen(Resources.L1DataGas));

        ResourceBound Widen(ResourceBound used) =>
            new(
                ulong.CreateSaturating(AddPercent(used.MaxAmount, amountMarginPercent)),
                UInt128.CreateSaturating(AddPercent(used.MaxPricePerUnit, priceMarginPercent))
            );

        static BigInteger AddPercent(BigInteger value, uint percent) => value + value * percent / 100;
    }

    internal static FeeEstimate Read(JsonField json)
    {
        return new(new(Used("l1_gas"), Used("l2_gas"), Used("l1_data_gas")), json["overall_fee"].Hex128());

        ResourceBound Used(string name) => new(json[name + "_consumed"].Hex64(), json[name + "_price"].Hex128());
    }
}
