using Guardian.Starknet.Rpc;

namespace Guardian.Silo.Diagnosis;

internal enum CheckStatus
{
    Ok,
    Warning,
    Failed,
}

/// <summary>What one check of a node's set-up found.</summary>
/// <param name="Next">What the operator should do; null when all is well.</param>
internal sealed record CheckResult(string Subject, CheckStatus Status, string Detail, string? Next = null)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>Runs a check for a limited time. When the other side fails, that is the result.</summary>
    public static async Task<CheckResult> OfAsync(
        string subject,
        string nextIfFailed,
        Func<CancellationToken, Task<CheckResult>> check,
        CancellationToken cancellation
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Patience);
        try
        {
            return await check(deadline.Token);
        }
        catch (Exception error)
            when (error is OperationCanceledException or TimeoutException && !cancellation.IsCancellationRequested)
        {
            return new(subject, CheckStatus.Failed, "It did not answer in time.", nextIfFailed);
        }
        catch (Exception error)
            when (error
                    is RpcException
                        or IOException
                        or HttpRequestException
                        or FormatException
                        or System.Net.Sockets.SocketException
            )
        {
            return new(subject, CheckStatus.Failed, error.Message.TrimEnd('.') + ".", nextIfFailed);
        }
    }
}
