namespace Guardian.Bench;

/// <summary>What Guardian has to keep up with.</summary>
internal static class Mainnet
{
    /// <summary>Transactions a second.</summary>
    public const double PeakRate = 857;

    public static readonly TimeSpan ShortestBlock = TimeSpan.FromSeconds(2);
}
