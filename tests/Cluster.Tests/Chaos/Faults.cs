namespace Guardian.Cluster.Tests.Chaos;

internal enum Fault
{
    KillOne,
    PauseOne,
    KillAll,
    PauseAll,
    RestartDatabase,
    RestartBroker,
}

/// <summary>Brings a fault about, and returns once the silos or the service are back.</summary>
internal sealed class Faults(ThreeSilos cluster, Services services)
{
    /// <summary>Longer than the three probes that a silo may miss.</summary>
    private static readonly TimeSpan Outage = TimeSpan.FromSeconds(7);

    /// <param name="struck">Called as soon as the harm is done.</param>
    public async Task StrikeAsync(Fault fault, int victim, Action struck)
    {
        // On a starved machine a silo can be voted out unasked, and one that has not joined yet cannot be.
        var all = await cluster.Pods.AllReadyAsync();
        var pods = fault is Fault.KillOne or Fault.PauseOne ? [all[victim]] : all;
        switch (fault)
        {
            case Fault.KillOne or Fault.KillAll:
                await SignalAsync("KILL");
                struck();
                await ExitAsync();
                break;
            case Fault.PauseOne:
                // It wakes with grains that now live elsewhere, and must find that out and leave by itself.
                await SignalAsync("STOP");
                struck();
                await Patience.UntilAsync("the paused silo to be voted out", async () =>
                    await cluster.QueryAsync($"select status from silo where address = '{pods[0].Address}'") == "6"
                );
                await Task.Delay(TimeSpan.FromSeconds(1));
                await SignalAsync("CONT");
                await ExitAsync();
                Assert.Contains("guardian: This silo has stopped, and must be started again", pods[0].Log);
                break;
            case Fault.PauseAll:
                await SignalAsync("STOP");
                struck();
                await Task.Delay(Outage);
                await SignalAsync("CONT");
                break;
            case Fault.RestartDatabase:
                await services.Postgres.CrashAsync();
                struck();
                await Task.Delay(Outage);
                await services.Postgres.StartAsync();
                break;
            case Fault.RestartBroker:
                await services.Rabbit.KillAsync();
                struck();
                await services.Rabbit.StartAsync();
                break;
        }

        await cluster.Pods.AllReadyAsync();

        Task SignalAsync(string signal) => Task.WhenAll(pods.Select(pod => pod.SignalAsync(signal)));

        Task ExitAsync() => Patience.UntilAsync("the silos to exit", () => pods.All(pod => pod.ExitCode is not null));
    }
}
