namespace Guardian.Protocol.Wallets;

/// <summary>What came of a transaction that is in a block.</summary>
/// <param name="Fee">In fri. A transaction that reverted pays it too.</param>
/// <param name="RevertReason">Null when it succeeded.</param>
public sealed record TransactionReceipt(Felt Hash, ulong Block, Amount Fee, string? RevertReason)
{
    public bool Succeeded => RevertReason is null;
}
