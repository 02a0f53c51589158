namespace Guardian.Protocol.Wallets;

/// <summary>A transaction was refused before it could reach a block, so nothing moved and no fee was paid.</summary>
public sealed class TransactionRefusedException : Exception
{
    internal TransactionRefusedException(string message, string? reason)
        : base(message) => Reason = reason;

    /// <summary>
    /// The cause as a contract or the Starknet node gave it, such as "Guardian: over the cap"; else null.
    /// </summary>
    public string? Reason { get; }
}
