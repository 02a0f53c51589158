using System.Diagnostics;
using Guardian.Bench.Chain;
using Guardian.Bench.Nodes;
using Guardian.Bench.Reporting;

namespace Guardian.Bench.Throughput;

/// <summary>
/// Full blocks with a different account in each transaction, alternating with as many bare grain writes.
/// </summary>
internal static class ThroughputBenchmark
{
    private const int WarmUps = 3,
        Rounds = 5,
        Accounts = (WarmUps + Rounds) * Mainnet.FullBlock;

    public static async Task MeasureAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        await using var node = await Deployment.StartAsync([Accounts], DateTimeOffset.UtcNow, cancellation);
        var all = Users.Range(1, Accounts);
        Task EachBareAsync(Address[] keys, Func<IBareGrain, Task> call) =>
            Parallel.ForEachAsync(
                keys,
                new ParallelOptions { MaxDegreeOfParallelism = 128, CancellationToken = cancellation },
                (key, _) => new(call(node.Grains.GetGrain<IBareGrain>($"{key}")))
            );

        // Like the accounts, each bare grain begins with a row and no activation.
        await EachBareAsync(all, async bare =>
        {
            await bare.WriteAsync();
            await bare.DeactivateAsync();
        });

        var groups = all.Chunk(Mainnet.FullBlock).ToArray();
        (string, Address[][], int)[] passes = [("not in memory", groups, WarmUps), ("in memory", groups[WarmUps..], 0)];
        foreach (var (state, turns, skipped) in passes)
        {
            List<double> ours = [],
                bare = [];
            var calls = node.ContractCalls;
            foreach (var group in turns)
            {
                foreach (var account in group)
                    node.Chain.Transfer(account, 1000);
                ours.Add(group.Length / (await node.FollowAsync()).TotalSeconds);

                var started = Stopwatch.GetTimestamp();
                await EachBareAsync(group, grain => grain.WriteAsync());
                bare.Add(group.Length / Stopwatch.GetElapsedTime(started).TotalSeconds);
            }

            var rate = new Figure($"Accounts {state}", ours.Skip(skipped).Max(), "tx/s");
            var callsEach = (node.ContractCalls - calls) / (double)turns.Sum(group => group.Length);
            report.Add(
                rate.Against("bare grains", bare.Skip(skipped).Max(), Target.AtLeast(0.5)),
                rate.Against("mainnet's peak", Mainnet.PeakRate, Target.Above(1)),
                new("  Contract calls for each", callsEach, "")
            );
        }

        await node.CheckLedgersAsync(all);
        report.Add(new Figure("An account's record", await StoredRecord.BytesAsync(node.Database, all[^1]), "B"));
    }
}
