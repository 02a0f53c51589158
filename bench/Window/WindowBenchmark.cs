using Guardian.Bench.Chain;
using Guardian.Bench.Nodes;
using Guardian.Bench.Reporting;

namespace Guardian.Bench.Window;

/// <summary>Two accounts transfer in the same hundred blocks of a day: once in each, and a thousand times.</summary>
internal static class WindowBenchmark
{
    private const int Blocks = 100,
        Storm = 1000,
        Rounds = 50;

    public static async Task MeasureAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var (genesis, step) = (DateTimeOffset.UtcNow.AddHours(-23), TimeSpan.FromHours(23) / Blocks);
        await using var node = await Deployment.StartAsync(accounts: [2], genesis, cancellation);
        var (quiet, busy, spent) = (Users.Address(1), Users.Address(2), TimeSpan.Zero);
        for (var block = 1; block <= Blocks; block++)
        {
            node.Chain.Transfer(quiet, 1000);
            for (var i = 0; i < Storm; i++)
                node.Chain.Transfer(busy, 1000);
            spent += await node.FollowAsync(genesis + block * step);
        }

        await node.CheckLedgersAsync([quiet, busy]);
        async Task<double> StoredAsync(Address account) =>
            await StoredRecord.BytesAsync(node.Database, account)
            + await StoredRecord.JournalBytesAsync(node.Database, account);
        report.Add(
            Compare(
                "Stored record",
                "B",
                await StoredRecord.BytesAsync(node.Database, busy),
                await StoredRecord.BytesAsync(node.Database, quiet)
            ),
            Compare("Stored record and reorg journal", "B", await StoredAsync(busy), await StoredAsync(quiet))
        );

        // The busy account's transfers split each block's fixed cost, which would make them look cheap. So each account
        // is timed on one more transfer, alone in its block.
        Dictionary<Address, List<double>> times = new() { [quiet] = [], [busy] = [] };
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (account, taken) in times)
            {
                node.Chain.Transfer(account, 1000);
                taken.Add((await node.FollowAsync()).TotalMilliseconds);
            }
        }

        await node.CheckLedgersAsync([quiet, busy]);
        report.Add(
            Compare("One more transfer, in its own block", "ms", times[busy].Median(), times[quiet].Median()),
            new("Each transfer of the storm", spent.TotalMicroseconds / (Blocks * Storm), "µs")
        );
    }

    private static Figure Compare(string name, string unit, double busy, double quiet) =>
        new Figure(name, busy, unit).Against("100 transfers", quiet, Target.AtMost(2));
}
