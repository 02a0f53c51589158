using System.Diagnostics;
using Guardian.Client;
using Guardian.Protocol.Policies;

namespace Guardian.Cluster.Tests.Fixtures;

/// <summary>Keeps writing to one account, and before each write reads back the last one acknowledged.</summary>
internal sealed class Scribe(IGuardianClient client, Address account)
{
    private static readonly Policy Policy = new([Cap.OfShare(Sandbox.DevChain.Strk, 5000)]);

    private volatile int writes;

    public int Writes => writes;

    /// <summary>The longest that a read and its write took together, retries included.</summary>
    public TimeSpan Slowest { get; set; }

    public async Task RunAsync(TimeSpan pause, CancellationToken stop)
    {
        for (; !stop.IsCancellationRequested; await Task.Delay(pause, CancellationToken.None))
        {
            var started = Stopwatch.GetTimestamp();
            await CheckAsync();
            await client.WatchAsync(account, Policy, new($"{writes + 1}@example.org"), CancellationToken.None);
            writes++;
            Slowest = new[] { Slowest, Stopwatch.GetElapsedTime(started) }.Max();
        }
    }

    /// <summary>Waits for a write that began after now.</summary>
    public Task WritesAgainAsync(Task running)
    {
        var goal = writes + 2;
        return Patience.UntilAsync("a write", () => writes >= goal || running.IsCompleted);
    }

    public async Task CheckAsync()
    {
        if (writes > 0)
            Assert.Equal($"{writes}@example.org", (await client.GetStatusAsync(account)).Contact?.Email);
    }
}
