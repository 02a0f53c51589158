using System.Text.Json;
using Guardian.Bench.Reporting;
using Guardian.Grains.Following;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Stopwatch = System.Diagnostics.Stopwatch;

namespace Guardian.Bench.Blocks;

/// <summary>The follower's two steps for each block: parsing the reply, and grouping its events by account.</summary>
internal static class BlocksBenchmark
{
    private const int Enrolled = 1_000_000;

    private static readonly TimeSpan Duration = TimeSpan.FromSeconds(10);

    public static async Task MeasureAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        byte[][] replies =
        [
            .. Directory
                .GetFiles(Workspace.SharedData("blocks"), "mainnet-*.json")
                .Order()
                .Select(
                    byte[] (file) =>
                        [.. """{"jsonrpc":"2.0","id":1,"result":"""u8, .. File.ReadAllBytes(file), (byte)'}']
                ),
        ];
        var blocks = replies.Select(reply => Block.Parse(reply)).ToList();
        var transactions = blocks.Sum(block => block.Transactions.Count);
        var (enrolled, touching) = Enrol(blocks, (int)Math.Ceiling(transactions / 100.0));
        var nodes = replies
            .Select(reply => new RpcOptions { HttpClient = new(new RecordedReplyHandler(reply)) })
            .ToList();

        async Task FollowAsync()
        {
            HashSet<Felt> found = [];
            foreach (var node in nodes)
            {
                // A new client's first request has the id that the reply has.
                var block = await new RpcClient(new("http://127.0.0.1/"), node).GetBlockWithReceiptsAsync(
                    cancellation: cancellation
                );
                foreach (var activity in Activity.Of(block, enrolled.Contains).Values)
                    found.UnionWith(activity.Transactions.Select(part => part.Hash));
            }

            if (found.Count != touching)
                throw new BenchException($"The follower found {found.Count} transactions of {touching}.");
        }

        Task ParseAsync()
        {
            foreach (var reply in replies)
                JsonDocument.Parse(reply).Dispose();
            return Task.CompletedTask;
        }

        double ours = 0,
            baseline = 0;
        var other = new byte[64 << 20];
        for (var started = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(started) < Duration; )
        {
            ours = Math.Max(ours, transactions / await TimeAsync(FollowAsync, other));
            baseline = Math.Max(baseline, transactions / await TimeAsync(ParseAsync, other));
        }

        var rate = new Figure("Reply to touched accounts", ours, "tx/s");
        report.Add(
            rate.Against("JsonDocument.Parse", baseline, Target.AtLeast(0.5)),
            rate.Against("mainnet's peak", Mainnet.PeakRate, Target.AtLeast(25)),
            new("The same, in bytes", ours / transactions * replies.Sum(reply => reply.Length) / 1e6, "MB/s"),
            new("Transactions that touch an account", 100.0 * touching / transactions, "%")
        );
    }

    /// <summary>
    /// Picks real accounts until they appear in the given number of transactions, and fills up with random ones.
    /// </summary>
    private static (HashSet<Address> Enrolled, int Touching) Enrol(List<Block> blocks, int transactions)
    {
        var real = blocks
            .SelectMany(block => Activity.Of(block, _ => true))
            .SelectMany(pair => pair.Value.Transactions, (pair, part) => (Account: pair.Key, part.Hash))
            .GroupBy(each => each.Account, each => each.Hash)
            .ToArray();
        var (random, enrolled, touching) = (new Random(1), new HashSet<Address>(), new HashSet<Felt>());
        random.Shuffle(real);
        foreach (var account in real.Where(account => touching.Union(account).Count() <= transactions))
        {
            enrolled.Add(account.Key);
            touching.UnionWith(account);
        }

        for (var bytes = new byte[31]; enrolled.Count < Enrolled; enrolled.Add(new(Felt.FromBigEndian(bytes))))
            random.NextBytes(bytes);
        return (enrolled, touching.Count);
    }

    /// <param name="other">Overwritten before each round, to evict the last round's data from the CPU caches.</param>
    private static async Task<double> TimeAsync(Func<Task> round, byte[] other)
    {
        for (var i = 0; i < other.Length; i += 64)
            other[i]++;
        var started = Stopwatch.GetTimestamp();
        await round();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    /// <summary>Returns a recorded reply, with no network.</summary>
    private sealed class RecordedReplyHandler(byte[] reply) : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken _) =>
            Task.FromResult(new HttpResponseMessage { Content = new ByteArrayContent(reply) });
    }
}
