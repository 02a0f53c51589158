namespace Guardian.Starknet.Transactions;

/// <summary>The most of one resource that a transaction may use, and the most it pays for a unit, in fri.</summary>
internal readonly record struct ResourceBound(ulong MaxAmount, UInt128 MaxPricePerUnit);

/// <summary>A transaction's limits on the three resources that it pays for.</summary>
internal readonly record struct ResourceBounds(ResourceBound L1Gas, ResourceBound L2Gas, ResourceBound L1DataGas)
{
    /// <summary>The most that the transaction can cost, in fri. The tip is paid on each unit of L2 gas.</summary>
    public Amount MaxFee(ulong tip = 0) =>
        Cost(L1Gas) + Cost(L2Gas) + Cost(L1DataGas) + Cost(L2Gas with { MaxPricePerUnit = tip });

    private static Amount Cost(ResourceBound bound) => (Amount)bound.MaxAmount * bound.MaxPricePerUnit;
}
