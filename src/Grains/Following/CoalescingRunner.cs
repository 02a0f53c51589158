namespace Guardian.Grains.Following;

/// <summary>
/// Runs a job on request, one round at a time. All who ask during a round share the next, so no request is lost. It
/// runs on the follower's scheduler, and needs no lock.
/// </summary>
/// <param name="round">It must not throw.</param>
internal sealed class CoalescingRunner(Func<Task> round)
{
    private TaskCompletionSource? next;
    private bool running;

    /// <summary>Completes with the first round that begins after this call.</summary>
    public Task RequestAsync()
    {
        var requested = next ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
        if (!running)
            RunAsync().Ignore();
        return requested.Task;
    }

    private async Task RunAsync()
    {
        running = true;
        while (next is { } requested)
        {
            next = null;
            await round();
            requested.SetResult();
        }

        running = false;
    }
}
