namespace Guardian.Cluster.Tests.Chaos;

[Collection(WithServices.Name)]
public sealed class RollingRestartTests(Services services, ITestOutputHelper output)
{
    [Fact]
    public async Task Rolling_restart_under_load_fails_no_client_call()
    {
        await using var cluster = await ThreeSilos.StartAsync(
            services,
            payers: 1,
            new(MaxBlockAgeSeconds: 0, ProbeSeconds: 5, DrainSeconds: 4)
        );
        var (client, first) = (cluster.Connect(), cluster.Pods.Current.ToList());
        var scribes = cluster
            .Chain.Accounts.Skip(1)
            .Take(4)
            .Select(account => new Scribe(client, account.Address))
            .ToList();
        using var stop = new CancellationTokenSource();
        var load = scribes.ConvertAll(scribe => scribe.RunAsync(TimeSpan.FromMilliseconds(100), stop.Token));
        IEnumerable<Task> NextWrites() => scribes.Zip(load, (scribe, running) => scribe.WritesAgainAsync(running));
        try
        {
            await Task.WhenAll(NextWrites());
            scribes.ForEach(scribe => scribe.Slowest = default);
            foreach (var pod in first)
            {
                await pod.SignalAsync("TERM");
                await Patience.UntilAsync("the silo to exit", () => pod.ExitCode is not null);

                // It left by itself: nobody had to suspect it.
                Assert.Equal(0, pod.ExitCode);
                Assert.Equal(
                    "6|t",
                    await cluster.QueryAsync(
                        "select status, coalesce(suspicions, '') ~ ('^(' || address || ':|$)') from silo "
                            + $"where address = '{pod.Address}'"
                    )
                );
                await cluster.Pods.AllReadyAsync();

                // Not all: one whose call gets no reply sits out Orleans' timeout before it tries again.
                await Task.WhenAny(NextWrites()).Unwrap();
            }
        }
        finally
        {
            await stop.CancelAsync();
        }

        await Task.WhenAll(load);
        await Task.WhenAll(scribes.Select(scribe => scribe.CheckAsync()));
        Assert.Empty(cluster.Pods.Current.Intersect(first));
        output.WriteLine(
            $"{2 * scribes.Sum(scribe => scribe.Writes)} calls; the slowest read and write took "
                + $"{scribes.Max(scribe => scribe.Slowest).TotalSeconds:F1} s."
        );
    }
}
