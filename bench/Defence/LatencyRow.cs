using Guardian.Bench.Chain;
using Guardian.Bench.Reporting;

namespace Guardian.Bench.Defence;

/// <summary>A theft and a "not me" every fifth of a second, among a hundred other transactions a second.</summary>
internal static class LatencyRow
{
    private const int Thefts = 100,
        WarmUps = 100,
        OthersABlock = 200;

    // In the order of their numbers: those that may be robbed, others that all nodes watch, and the wallet's alone.
    private const int Victims = WarmUps + 2 * Thefts,
        Shared = 200,
        WalletsOwn = 4000;

    private static readonly TimeSpan Spacing = TimeSpan.FromMilliseconds(203);

    public static async Task MeasureAsync(RowReport report, CancellationToken cancellation)
    {
        await using var guarded = await Guarded.StartAsync(
            Victims + Shared + WalletsOwn,
            Victims + Shared,
            cancellation
        );
        var (victims, count) = (Users.Range(1, Victims), 0);

        // One in a hundred is watched by all four nodes. The rest are the wallet's, or nobody's.
        void Background(bool allGuarded)
        {
            for (var i = 0; i < OthersABlock; i++, count++)
            {
                var index =
                    count % 100 == 0
                        ? count / 100 % Shared
                        : Shared + (allGuarded ? count % WalletsOwn : WalletsOwn + count);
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
            var share = allGuarded ? "all guarded" : "1 % guarded";
            report.Add(Figures($"Block to bus, {share}", asked));
            report.Add(Figures($"Not me to rotation, {share}", rotated));
        }
    }

    /// <summary>Each user answers as soon as the guardians have seen the theft, at a steady pace.</summary>
    private static async Task<(double[] Asked, double[] Rotated)> PlayAsync(
        Guarded guarded,
        Address[] victims,
        CancellationToken cancellation
    )
    {
        var (robbed, denied) = (new ulong[victims.Length], new List<Task<long>>());
        async Task RobAllAsync()
        {
            using var pace = new PeriodicTimer(Spacing);
            for (var i = 0; i < victims.Length && await pace.WaitForNextTickAsync(cancellation); i++)
                robbed[i] = guarded.Rob(victims[i]);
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

        var (questions, carried) = (guarded.Nodes.Mailbox.Asked, guarded.Carried());
        return (
            [
                .. victims.Zip(robbed, (victim, block) =>
                    Guarded.Milliseconds(guarded.Chain.Block(block)!.ClosedAt, questions[victim])
                ),
            ],
            [
                .. victims.Zip(answers, (victim, answered) =>
                    Guarded.Milliseconds(answered, carried[victim].First(sent => sent.Rotates).At)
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
