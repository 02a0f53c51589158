namespace Guardian.Grains.Following;

/// <summary>
/// A queue for each account of the blocks and reorgs that it has yet to apply. Accounts run concurrently, so one that
/// fails holds up only itself and the stored cursor. It runs on the follower's scheduler, and needs no lock.
/// </summary>
internal sealed class Backlog(IGrainFactory grains, TimeProvider clock, Action<Address, Exception> onFailure)
{
    // Thousands at once would only queue for the database and the Starknet node, until their timeouts failed them all.
    private const int AtOnce = 128;

    // Accounts that run together all finish late, so the likeliest thefts get a head start.
    private const int Leaders = 32;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5),
        HeadStart = TimeSpan.FromMilliseconds(100),
        LongestPause = TimeSpan.FromSeconds(30);

    private readonly Dictionary<Address, AccountQueue> queues = [];

    // Accounts that have failed may hang again, so they get slots of their own.
    private readonly FifoSemaphore forHealthy = new(AtOnce),
        forFailing = new(AtOnce / 4);

    public IEnumerable<Address> Accounts => queues.Keys;

    /// <summary>The reorgs that accounts have yet to apply.</summary>
    public IEnumerable<Rewind> Rewinds => queues.Values.SelectMany(queue => queue.Items).OfType<Rewind>();

    /// <summary>An account that keeps failing, and why.</summary>
    public (Address Account, string Cause)? Failing =>
        queues.FirstOrDefault(queue => queue.Value.Failures >= 3) is { Value: { } stuck } pair
            ? (pair.Key, stuck.Cause!)
            : null;

    public void Add(Item item)
    {
        if (!queues.TryGetValue(item.Account, out var queue))
            queues[item.Account] = queue = new();

        // Only the latest version of the pre-confirmed block matters, and a reorg drops the blocks that it undid.
        queue.Items.RemoveAll(queued =>
            queued is PreConfirmedActivity
            || (item is Rewind rewind && queued is Closed closed && closed.Activity.Block > rewind.Fork)
        );
        queue.Items.Add(item);
        if (item is Rewind)
            queue.NotBefore = default;
    }

    /// <summary>
    /// The last block, up to <paramref name="read"/>, that this account or else every account has stored.
    /// </summary>
    public ulong StoredThrough(ulong read, Address? account = null) =>
        (
            account is { } one
                ? queues.GetValueOrDefault(one)?.Items ?? []
                : queues.Values.SelectMany(queue => queue.Items)
        )
            .Select(item =>
                item switch
                {
                    Closed closed => closed.Activity.Block - 1,
                    Rewind rewind => rewind.Fork,
                    _ => read,
                }
            )
            .Append(read)
            .Min();

    /// <summary>Starts each account that is due, and waits a while for those that have not been failing.</summary>
    public async Task DeliverAsync()
    {
        var due = queues
            .Where(pair => !pair.Value.Running && pair.Value.NotBefore <= clock.GetUtcNow())
            .MostUrgentFirst(pair =>
                pair.Value.Items.SelectMany(item =>
                    ((item as Closed)?.Activity ?? (item as PreConfirmedActivity)?.Activity)?.Transactions ?? []
                )
            )
            .ToList();
        var leaders = Start(due.Take(Leaders));
        await Task.WhenAll(leaders).WaitAsync(HeadStart).IgnoringFailure();
        await Task.WhenAll([.. leaders, .. Start(due.Skip(Leaders))]).WaitAsync(Timeout).IgnoringFailure();
    }

    /// <summary>Returns the work of those that have not been failing.</summary>
    private List<Task> Start(IEnumerable<KeyValuePair<Address, AccountQueue>> due)
    {
        List<Task> healthy = [];
        foreach (var (account, queue) in due)
        {
            var (wasHealthy, draining) = (queue.Failures == 0, DrainAsync(account, queue));
            if (wasHealthy)
                healthy.Add(draining);
        }

        return healthy;
    }

    private async Task DrainAsync(Address account, AccountQueue queue)
    {
        queue.Running = true;
        var slots = queue.Failures == 0 ? forHealthy : forFailing;
        await slots.TakeAsync();
        try
        {
            while (queue.Items is [var item, ..])
            {
                var grain = grains.Account(account);
                await (
                    item switch
                    {
                        Closed closed => grain.ApplyBlockAsync(closed.Activity),
                        Rewind rewind => grain.RewindAsync(rewind.Fork),
                        _ => grain.ApplyPreConfirmedAsync(((PreConfirmedActivity)item).Activity),
                    }
                );
                queue.Items.RemoveAll(queued => ReferenceEquals(queued, item));
                queue.Failures = 0;
            }

            queues.Remove(account);
        }
        catch (Exception error)
        {
            if (queue.Cause != error.Message)
                onFailure(account, error);
            queue.Cause = error.Message;
            queue.NotBefore =
                clock.GetUtcNow()
                + TimeSpan.FromSeconds(Math.Min(0.1 * Math.Pow(2, queue.Failures++), LongestPause.TotalSeconds));
        }

        slots.Leave();
        queue.Running = false;
    }

    public abstract record Item(Address Account);

    public sealed record Closed(Address Account, Activity Activity) : Item(Account);

    /// <param name="Activity">Null when the pre-confirmed block no longer holds anything of the account's.</param>
    public sealed record PreConfirmedActivity(Address Account, Activity? Activity) : Item(Account);

    /// <param name="Fork">The last block that still stands.</param>
    public sealed record Rewind(Address Account, ulong Fork) : Item(Account);

    /// <summary>A semaphore that admits waiters in the order in which they came.</summary>
    private sealed class FifoSemaphore(int free)
    {
        private readonly Queue<TaskCompletionSource> waiting = [];

        public Task TakeAsync()
        {
            if (free-- > 0)
                return Task.CompletedTask;
            var place = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            waiting.Enqueue(place);
            return place.Task;
        }

        public void Leave()
        {
            if (++free <= 0)
                waiting.Dequeue().SetResult();
        }
    }

    private sealed class AccountQueue
    {
        public List<Item> Items { get; } = [];

        public bool Running { get; set; }

        public int Failures { get; set; }

        public string? Cause { get; set; }

        public DateTimeOffset NotBefore { get; set; }
    }
}
