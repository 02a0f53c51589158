using Guardian.Bench.Chain;
using Guardian.Bench.Reporting;

namespace Guardian.Bench.Defence;

/// <summary>A theft and a "not me" every fifth of a second, among a hundred other transactions a second.</summary>
internal static class LatencyBenchmark
{
    private const int Thefts = 100,
        WarmUps = 100,
        OthersABlock = 200;

    // Accounts by number: victims, others enrolled at every node, then those enrolled at the wallet's only.
    private const int Victims = WarmUps + 2 * Thefts,
        GuardedByAll = 200,
        WalletsOwn = 4000;

    private static readonly TimeSpan Spacing = TimeSpan.FromMilliseconds(203);

    public static async Task MeasureAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        await using var guarded = await GuardedDeployment.StartAsync(
            Victims + GuardedByAll + WalletsOwn,
            Victims + GuardedByAll,
            cancellation
        );
        var (victims, count) = (Users.Range(1, Victims), 0);

        // One in a hundred is enrolled at all four nodes. The rest are enrolled at the wallet's only, or nowhere.
        void Background(bool allGuarded)
        {
            for (var i = 0; i < OthersABlock; i++, count++)
            {
                var index =
                    count % 100 == 0
                        ? count / 100 % GuardedByAll
                        : GuardedByAll + (allGuarded ? count % WalletsOwn : WalletsOwn + count);
                guarded.Chain.Transfer(Users.Address(1 + Victims + index), 1000);
            }
        }

        guarded.Background = () => Background(allGuarded: false);
        await PlayAsync(guarded, victims[..WarmUps], cancellation);
        foreach (var (turn, allGuarded) in ((bool[])[false, true]).Index())
        {
            guarded.Background = () => Background(allGuarded);
            var (asked, rotated) = await PlayAsync(
                guarded,
                [.. victims.Skip(WarmUps + turn * Thefts).Take(Thefts)],
                cancellation
            );
            var traffic = allGuarded ? "all guarded" : "1 % guarded";
            report.Add(Figures($"Block to bus, {traffic}", asked));
            report.Add(Figures($"Not me to rotation, {traffic}", rotated));
        }
    }

    /// <summary>Each user answers as soon as the guardians have seen the theft, at a steady pace.</summary>
    private static async Task<(double[] Asked, double[] Rotated)> PlayAsync(
        GuardedDeployment guarded,
        Address[] victims,
        CancellationToken cancellation
    )
    {
        var (robbed, denied) = (new ulong[victims.Length], new List<Task<long>>());
        async Task RobAllAsync()
        {
            using var pace = new PeriodicTimer(Spacing);
            for (var i = 0; i < victims.Length && await pace.WaitForNextTickAsync(cancellation); i++)
                robbed[i] = guarded.AddTheft(victims[i]);
        }

        async Task DenyAllAsync()
        {
            // A head start for the thefts keeps the answers from bunching up behind each block.
            await Task.Delay(2 * Mainnet.ShortestBlock, cancellation);
            using var pace = new PeriodicTimer(Spacing);
            for (var i = 0; i < victims.Length && await pace.WaitForNextTickAsync(cancellation); i++)
            {
                await guarded.AskedAsync([victims[i]], robbed[i]);
                denied.Add(guarded.DenyAsync(victims[i]));
            }
        }

        await Task.WhenAll(RobAllAsync(), DenyAllAsync());
        var answers = await Task.WhenAll(denied);
        await guarded.UntilAsync(() => victims.All(guarded.IsRotated));

        var (questions, executed) = (guarded.Nodes.Mailbox.Asked, guarded.ExecutedByAccount());
        return (
            [
                .. victims.Zip(robbed, (victim, block) =>
                    GuardedDeployment.Milliseconds(guarded.Chain.Block(block)!.ClosedAt, questions[victim])
                ),
            ],
            [
                .. victims.Zip(answers, (victim, answered) =>
                    GuardedDeployment.Milliseconds(answered, executed[victim].First(sent => sent.Rotates).At)
                ),
            ]
        );
    }

    private static Figure[] Figures(string name, double[] times) =>
        [
            new Figure($"{name}, p99", times.Percentile(99), "ms").Against(
                "the shortest block",
                Mainnet.ShortestBlock.TotalMilliseconds,
                Target.Below(0.1)
            ),
            new("  Median", times.Median(), "ms"),
        ];
}
