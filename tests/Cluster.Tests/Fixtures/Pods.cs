using System.Collections.Concurrent;

namespace Guardian.Cluster.Tests.Fixtures;

/// <summary>
/// Kubernetes' part: it keeps three silos running, replaces one that exits by one at a new address, and lists the
/// gateways of those that are ready, as a headless service does.
/// </summary>
internal sealed class Pods : IAsyncDisposable
{
    private readonly Func<Pod> create;
    private readonly Pod[] pods;
    private readonly Pod?[] ready = new Pod?[3];
    private readonly ConcurrentQueue<Pod> ended = [];
    private readonly CancellationTokenSource stopping = new();
    private readonly Task keeping;

    public Pods(Func<Pod> create)
    {
        (this.create, pods) = (create, [create(), create(), create()]);
        Gateways = [.. pods.Select(Gateway)];
        keeping = Task.WhenAll(Enumerable.Range(0, pods.Length).Select(KeepAsync));
    }

    public IReadOnlyList<Pod> Current => pods;

    public IEnumerable<Pod> Ever => ended.Concat(pods);

    /// <summary>Changes in place.</summary>
    public string[] Gateways { get; }

    public async Task<Pod[]> AllReadyAsync()
    {
        Pod[] seen = [];
        await Patience.UntilAsync("three ready silos", async () =>
        {
            // Silos that fail as they start would otherwise be replaced until the wait ran out.
            Assert.True(ended.Count < 100, ended.LastOrDefault()?.Log);
            seen = [.. pods];
            return (await Task.WhenAll(seen.Select(pod => pod.PassesAsync("/ready", seconds: 5)))).All(ready => ready);
        });
        return seen;
    }

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await keeping;
        foreach (var pod in Ever)
            await pod.DisposeAsync();
        stopping.Dispose();
    }

    private static string Gateway(Pod pod) => $"{pod.Address}:{Pod.GatewayPort}";

    private async Task KeepAsync(int place)
    {
        for (; !stopping.IsCancellationRequested; await Task.Delay(300))
        {
            if (pods[place].ExitCode is not null)
            {
                ended.Enqueue(pods[place]);
                pods[place] = create();
            }

            ready[place] = await pods[place].PassesAsync("/ready", seconds: 3) ? pods[place] : null;
            for (var index = 0; index < pods.Length; index++)
                Gateways[index] = Gateway(ready[index] ?? ready.OfType<Pod>().FirstOrDefault() ?? pods[index]);
        }
    }
}
