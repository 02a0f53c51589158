using System.CommandLine;
using Guardian.Bench;
using Guardian.Bench.Fees;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

var json = new Option<bool>("--json") { Description = "Print one JSON value and nothing else.", Recursive = true };
var root = new RootCommand("Guardian's benchmarks.") { json, FeesCommand.Create(json) };
try
{
    return await root.Parse(args).InvokeAsync(new() { EnableDefaultExceptionHandler = false });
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
