namespace Guardian.Grains.Relaying;

/// <summary>
/// The jobs that wait for one payer, each until it has a reply. It is not stored: whoever needs a job asks again.
/// </summary>
internal sealed class JobQueue(TimeProvider clock)
{
    private static readonly TimeSpan KeptFor = TimeSpan.FromMinutes(1);

    private readonly OrderedDictionary<Call, Waiting> waiting = [];
    private readonly Dictionary<Call, (RelayReply Reply, DateTimeOffset At)> uncollected = [];

    // When each account that has a job waiting was last served, counted in replies.
    private readonly Dictionary<Address, long> turns = [];
    private long replies;

    public bool IsEmpty => waiting.Count == 0;

    /// <summary>
    /// Each account's next job, which is a lock while it has one, since a new owner key would end the freeze that its
    /// revocations need. Urgent jobs go first, and accounts take turns, so that one thief's many allowances delay
    /// nobody's freeze.
    /// </summary>
    public IEnumerable<RelayJob> InTurn =>
        waiting
            .Values.Select(entry => entry.Job)
            .GroupBy(
                job => job.Call.To,
                (_, own) => own.MinBy(job => (!job.Locks, !job.IsUrgent(), IsRevocation(job)))!
            )
            .OrderBy(job => (!job.IsUrgent(), turns.GetValueOrDefault(job.Call.To), IsRevocation(job)));

    /// <param name="isNew">False when the job was waiting or done already.</param>
    public Task<RelayReply> Join(RelayJob job, out bool isNew)
    {
        isNew = false;
        if (uncollected.TryGetValue(job.Call, out var done) && clock.GetUtcNow() - done.At < KeptFor)
            return Task.FromResult(done.Reply);

        isNew = !waiting.TryGetValue(job.Call, out var entry);
        entry ??= waiting[job.Call] = new(job, new(TaskCreationOptions.RunContinuationsAsynchronously));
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

        if (waiting.Remove(job.Call, out var finished))
            finished.Reply.SetResult(reply);

        if (waiting.Keys.Any(call => call.To == job.Call.To))
            turns[job.Call.To] = ++replies;
        else
            turns.Remove(job.Call.To);
    }

    private static bool IsRevocation(RelayJob job) => job.Kind() == JobKind.Revoke;

    private sealed record Waiting(RelayJob Job, TaskCompletionSource<RelayReply> Reply);
}
