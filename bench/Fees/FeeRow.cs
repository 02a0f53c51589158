namespace Guardian.Bench.Fees;

/// <summary>What one transaction cost.</summary>
/// <param name="Fee">In fri, at devnet's prices. It includes data gas.</param>
/// <param name="GasRatio">L2 gas, against the same calls from OpenZeppelin's account in the same run.</param>
/// <param name="Target">The highest ratio that the project accepts, where it has set one.</param>
internal sealed record FeeRow(
    string Account,
    int? GuardedTokens,
    string Case,
    ulong L2Gas,
    Amount Fee,
    double GasRatio,
    double FeeRatio,
    double? Target
)
{
    public bool? MeetsTarget => Target is { } target ? GasRatio <= target && FeeRatio <= target : null;
}
