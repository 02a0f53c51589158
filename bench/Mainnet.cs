namespace Guardian.Bench;

/// <summary>Mainnet's peak load, which a node has to keep up with.</summary>
internal static class Mainnet
{
    /// <summary>Transactions a second.</summary>
    public const double PeakRate = 857;

    /// <summary>The transactions of the shortest block, at that rate.</summary>
    public const int FullBlock = 2 * (int)PeakRate;

    public static readonly TimeSpan ShortestBlock = TimeSpan.FromSeconds(2);
}
