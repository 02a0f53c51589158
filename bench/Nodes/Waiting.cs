using System.Diagnostics;
using Guardian.Grains;

namespace Guardian.Bench.Nodes;

internal static class Waiting
{
    /// <summary>
    /// Polls every millisecond at first, and later often enough to add at most 2 % to the time measured.
    /// </summary>
    public static async Task UntilAsync(Func<Task<bool>> holds, CancellationToken cancellation)
    {
        for (var started = Stopwatch.GetTimestamp(); !await holds(); )
        {
            var waited = (int)Stopwatch.GetElapsedTime(started).TotalMilliseconds;
            await Task.Delay(Math.Clamp(waited / 50, 1, 100), cancellation);
        }
    }

    /// <summary>Wakes the follower as a WebSocket would, and waits until every account has stored its part.</summary>
    public static async Task FollowAsync(this IGrainFactory grains, ulong block, CancellationToken cancellation)
    {
        await grains.Follower().WakeAsync();
        await UntilAsync(async () => (await grains.Follower().GetProgressAsync()).Stored >= block, cancellation);
    }
}
