namespace Guardian.Cluster.Tests.Fixtures;

/// <summary>Waits through outages. It looks seldom, since hundreds may wait at once.</summary>
internal static class Patience
{
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(6);

    public static async Task UntilAsync(string what, Func<Task<bool>> holds, double pauseSeconds = 0.2)
    {
        using var limit = new CancellationTokenSource(Limit);
        while (!await holds())
        {
            if (limit.IsCancellationRequested)
                throw new TimeoutException($"Waited {Limit.TotalMinutes} minutes in vain for {what}.");
            await Task.Delay(TimeSpan.FromSeconds(pauseSeconds));
        }
    }

    public static Task UntilAsync(string what, Func<bool> holds) => UntilAsync(what, () => Task.FromResult(holds()));
}
