using Guardian.Starknet.Chain;

namespace Guardian.Grains.Relaying;

/// <summary>Sends calls from one fee-paying account, keyed by its address.</summary>
[Alias("relayer")]
internal interface IRelayerGrain : IGrainWithStringKey
{
    /// <summary>
    /// Queues the job unless it is queued, and waits a moment. Null means "ask again", so that no call lasts as long as
    /// a queue or a mempool may.
    /// </summary>
    [Alias("ask")]
    Task<RelayReply?> AskAsync(RelayJob job);

    /// <summary>
    /// Takes up a transaction that a crash left. Returns why the payer's last one was turned away, if it was.
    /// </summary>
    [Alias("resume")]
    Task<string?> ResumeAsync();
}

/// <summary>An outcome, or else the problem that kept the job from having one.</summary>
/// <param name="PassOver">Whether the problem is this payer's, so that another may do better.</param>
internal sealed record RelayReply(RelayOutcome? Outcome, string? Problem = null, bool PassOver = false)
{
    public static RelayReply Of(Receipt receipt)
    {
        var reason = receipt.Succeeded ? null : receipt.RevertReason?.Message ?? "The transaction reverted.";

        // Running out of gas is this node's mistake, and no verdict of the contract's.
        return reason == "Out of gas" || reason?.StartsWith("Insufficient max", StringComparison.Ordinal) == true
            ? Later($"Transaction {receipt.TransactionHash} ran out of gas.")
            : new(new RelayOutcome(receipt.TransactionHash, reason));
    }

    public static RelayReply Refused(string reason) => new(new RelayOutcome(null, reason));

    public static RelayReply Later(string problem) => new(null, problem);

    public static RelayReply Elsewhere(string problem) => new(null, problem, PassOver: true);
}
