using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Transactions;

/// <summary>
/// What a transaction uses. Plain L1 gas pays only for messages to Ethereum, which the sandbox lacks.
/// </summary>
internal readonly record struct Gas(ulong L2, ulong L1Data)
{
    public Amount Fee(ulong tip) => ((Amount)L2 + L1Data) * Network.GasPrice + (Amount)L2 * tip;

    public Gas CappedAt(ResourceBounds bounds) =>
        new(Math.Min(L2, bounds.L2Gas.MaxAmount), Math.Min(L1Data, bounds.L1DataGas.MaxAmount));

    /// <summary>Says which bound this is over, if any.</summary>
    public string? Excess(ResourceBounds bounds)
    {
        return Check("L2Gas", L2, bounds.L2Gas) ?? Check("L1DataGas", L1Data, bounds.L1DataGas);

        static string? Check(string name, ulong used, ResourceBound bound) =>
            used > bound.MaxAmount
                ? $"Insufficient max {name}: max amount: {bound.MaxAmount}, actual used: {used}."
                : null;
    }
}
