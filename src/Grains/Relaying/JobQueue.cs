namespace Guardian.Grains.Relaying;

/// <summary>
/// The jobs that wait for one payer, each until it has a reply. It is not stored: whoever needs a job asks again.
/// </summary>
internal sealed class JobQueue(TimeProvider clock)
{
    private static readonly TimeSpan KeptFor = TimeSpan.FromMinutes(1);

    private readonly List<Waiting> waiting = [];
    private readonly Dictionary<Call, (RelayReply Reply, DateTimeOffset At)> uncollected = [];

    // When each account that has a job waiting was last served, counted in replies.
    private readonly Dictionary<Address, long> turns = [];
    private long replies;

    /// <summary>
    /// Locks go first. Accounts take turns, so that one thief's many allowances delay nobody's freeze.
    /// </summary>
    public RelayJob? Next => waiting.Select(entry => entry.Job)
        .MinBy(job => (!job.Locks, turns.GetValueOrDefault(job.Call.To), job.Kind() == JobKind.Revoke));

    public Task<RelayReply> Join(RelayJob job)
    {
        if (uncollected.TryGetValue(job.Call, out var done) && clock.GetUtcNow() - done.At < KeptFor)
            return Task.FromResult(done.Reply);
        var entry = waiting.Find(entry => entry.Job.Call == job.Call);
        if (entry is null)
            waiting.Add(entry = new(job, new(TaskCreationOptions.RunContinuationsAsynchronously)));
        return entry.Reply.Task;
    }

    /// <summary>The same call may be needed again, as a revocation is, so a reply is given out once.</summary>
    public void Collect(RelayJob job) => uncollected.Remove(job.Call);

    /// <summary>The reply is kept for a while, since its asker may be between two calls, or restarting.</summary>
    public void Finish(RelayJob job, RelayReply reply)
    {
        var now = clock.GetUtcNow();
        foreach (var (call, _) in uncollected.Where(pair => now - pair.Value.At >= KeptFor).ToList())
            uncollected.Remove(call);
        uncollected[job.Call] = (reply, now);

        if (waiting.Find(entry => entry.Job.Call == job.Call) is { } finished)
        {
            waiting.Remove(finished);
            finished.Reply.SetResult(reply);
        }

        if (waiting.Exists(entry => entry.Job.Call.To == job.Call.To))
            turns[job.Call.To] = ++replies;
        else
            turns.Remove(job.Call.To);
    }

    private sealed record Waiting(RelayJob Job, TaskCompletionSource<RelayReply> Reply);
}
