using Guardian.Bench.Chain;
using Guardian.Bench.Nodes;
using Guardian.Bench.Reporting;

namespace Guardian.Bench.Scale;

/// <summary>Two nodes that differ only in how many accounts they have take turns to follow the same blocks.</summary>
internal static class ScaleBenchmark
{
    private const int Small = 100_000,
        Large = 1_000_000,
        WarmUps = 40,
        Blocks = 60;

    /// <summary>How many of a full block's transactions touch an enrolled account: one in a hundred.</summary>
    private const int Touching = Mainnet.FullBlock / 100;

    private const int Touched = (WarmUps + Blocks) * Touching;

    public static async Task MeasureAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        await using var small = await SizedNode.PrepareAsync(Small, cancellation);
        await using var large = await SizedNode.PrepareAsync(Large, cancellation);
        SizedNode[] sizes = [small, large];
        var atStart = await Task.WhenAll(sizes.Select(size => size.Silo.AskAsync<int>(size.Plan, cancellation)));

        for (var block = 0; block < WarmUps + Blocks; block++)
        {
            Address[] senders =
            [
                .. Users.Range(1 + block * Touching, Touching),
                .. Users.Range(Large + 1 + block * Mainnet.FullBlock, Mainnet.FullBlock - Touching),
            ];
            foreach (var size in sizes)
                await size.FollowAsync(senders, cancellation);
        }

        var peaks = await Task.WhenAll(sizes.Select(size => size.Silo.AskAsync<long>(0, cancellation)));
        var held = await Task.WhenAll(
            sizes.Select(size => size.Silo.AskAsync<ScaleSilo.Footprint>(Touched, cancellation))
        );
        var (mebibyte, none) = (1024.0 * 1024, Target.AtMost(0));
        report.Add(
            new Figure("Time for a full block", large.Times.Skip(WarmUps).Median(), "ms").Against(
                "100,000 accounts",
                small.Times.Skip(WarmUps).Median(),
                Target.AtMost(1.2)
            ),
            new Figure("Peak memory, 100,000 accounts", peaks[0] / mebibyte, "MiB"),
            new Figure("Peak memory, 1,000,000 accounts", peaks[1] / mebibyte, "MiB") { Target = Target.Below(1024) },
            new Figure("Activations at the start", atStart.Sum(), "") { Target = none },
            new Figure("Activations of accounts gone idle", held.Sum(each => each.Activations), "") { Target = none },
            new Figure("Reminders", held.Sum(each => each.Reminders), "") { Target = none }
        );
    }

    /// <summary>Each has its own chain, so that neither node's poll finds a block in the other's turn.</summary>
    private sealed record SizedNode(ScriptedRpc Rpc, NodePlan Plan, ChildProcess Silo) : IAsyncDisposable
    {
        public List<double> Times { get; } = [];

        public static async Task<SizedNode> PrepareAsync(int accounts, CancellationToken cancellation)
        {
            var (rpc, plans, _) = await BulkEnrolment.PrepareAsync(
                [accounts],
                Touched,
                DateTimeOffset.UtcNow,
                cancellation
            );
            return new(rpc, plans[0], new(ScaleSilo.Command));
        }

        public async Task FollowAsync(Address[] senders, CancellationToken cancellation)
        {
            foreach (var sender in senders)
                Rpc.Chain.Transfer(sender, 1000);
            var block = Rpc.Chain.Close();
            Times.Add(await Silo.AskAsync<double>(block.Number, cancellation));
            block.Forget();
        }

        public async ValueTask DisposeAsync()
        {
            await Silo.DisposeAsync();
            await Rpc.DisposeAsync();
        }
    }
}
