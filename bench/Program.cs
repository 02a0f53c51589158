using System.CommandLine;
using Guardian.Bench;
using Guardian.Bench.Blocks;
using Guardian.Bench.Crypto;
using Guardian.Bench.Defence;
using Guardian.Bench.Fees;
using Guardian.Bench.Nodes;
using Guardian.Bench.Reporting;
using Guardian.Bench.Scale;
using Guardian.Bench.Throughput;
using Guardian.Bench.Window;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

// Some benchmarks start this program again, for nodes that need a process of their own.
if (args is [Deployment.GuardianCommand or ScaleSilo.Command])
{
    await (args is [ScaleSilo.Command] ? ScaleSilo.RunAsync() : Deployment.RunGuardianAsync());
    return 0;
}

Benchmark[] rows =
[
    new("crypto", "hashes and signatures, on one thread", CryptoBenchmark.MeasureAsync),
    new("blocks", "reading real mainnet blocks, on one thread", BlocksBenchmark.MeasureAsync),
    new("throughput", "every transaction another guarded account's, on PostgreSQL", ThroughputBenchmark.MeasureAsync),
    new("latency", "three guardian processes, and 100 other transactions a second", LatencyBenchmark.MeasureAsync),
    new("wave", "1,000 accounts answer \"not me\" at once", WaveBenchmark.MeasureAsync),
    new("scale", "1,000,000 enrolled accounts", ScaleBenchmark.MeasureAsync),
    new("window", "one account with 100,000 transfers in a window", WindowBenchmark.MeasureAsync),
];

var json = new Option<bool>("--json") { Description = "Print one JSON value and nothing else.", Recursive = true };
var names = new Argument<string[]>("ROW") { Description = "The rows to measure. By default, all." };
names.AcceptOnlyFromAmong([.. rows.Select(row => row.Name)]);
var root = new RootCommand("Guardian's benchmarks. Exits with 1 if a row fails, and with 2 if a target is missed.")
{
    names,
    json,
    FeesCommand.Create(json),
};
root.SetAction(
    async (parsed, cancellation) =>
    {
        var (chosen, asJson, reports) = (
            parsed.GetValue(names) ?? [],
            parsed.GetValue(json),
            new List<BenchmarkReport>()
        );
        if (!asJson)
            Printer.PrintHeading();
        foreach (var row in rows.Where(row => chosen.Length == 0 || chosen.Contains(row.Name)))
        {
            reports.Add(await row.RunAsync(cancellation));
            if (!asJson)
                Printer.Print(reports[^1]);
        }

        if (asJson)
            Printer.PrintJson(reports);
        return reports.Any(report => report.Failure is not null) ? 1
            : reports.SelectMany(report => report.Figures).Any(figure => figure.Met == false) ? 2
            : 0;
    }
);

try
{
    return await root.Parse(args)
        .InvokeAsync(
            new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeSpan.FromSeconds(30) }
        );
}
catch (Exception error) when (error is BenchException or RpcException or TransactionRevertedException)
{
    await Console.Error.WriteLineAsync(error.Message);
    return 1;
}
catch (OperationCanceledException)
{
    return 130;
}
