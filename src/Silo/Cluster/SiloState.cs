namespace Guardian.Silo.Cluster;

/// <summary>
/// Whether this process has started, is draining or has failed. It also replaces Orleans' handler of fatal errors,
/// which aborts the process and so may leave a core dump with the node's keys in it.
/// </summary>
internal sealed class SiloState : IFatalErrorHandler
{
    private readonly TaskCompletionSource<string> failed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool started,
        draining;

    public bool HasStarted => started;

    public bool IsReady => started && !draining && IsAlive;

    public bool IsAlive => !Failed.IsCompleted;

    /// <summary>Completes, with the cause, when the silo cannot go on: as when the others have voted it out.</summary>
    public Task<string> Failed => failed.Task;

    public void Start() => started = true;

    public void Drain() => draining = true;

    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender, string? context, Exception? exception) =>
        failed.TrySetResult($"{context} {exception?.Message}".Trim().Split('\n')[0]);
}
