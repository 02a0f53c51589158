using System.CommandLine;
using System.Text.Json;
using Guardian.Starknet.Rpc;

namespace Guardian.Bench.Fees;

internal static class FeesCommand
{
    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
    };

    public static Command Create(Option<bool> json)
    {
        var command = new Command(
            "fees",
            "Fees beside OpenZeppelin's account and Argent's. Exits with 2 if a target is missed."
        );
        command.SetAction(
            async (parsed, cancellation) =>
            {
                using var devnet = await DevnetProcess.StartAsync(["--predeclare-argent"], cancellation);

                // Devnet compiles a class as it is declared, which takes long on a busy machine.
                var rpc = new RpcClient(devnet.Url, new() { Timeout = TimeSpan.FromMinutes(3) });
                var rows = await new FeeComparison(await FeeChain.SetUpAsync(rpc, cancellation)).RunAsync();
                if (parsed.GetValue(json))
                    Console.WriteLine(JsonSerializer.Serialize(rows, Format));
                else
                    Print(rows);
                return rows.Any(row => row.MeetsTarget == false) ? 2 : 0;
            }
        );
        return command;
    }

    private static void Print(IReadOnlyList<FeeRow> rows)
    {
        Console.WriteLine(
            $"{"Account", -24}{"Tokens", 6}  {"Case", -30}{"L2 gas", 12}{"Ratio", 8}{"Fee, STRK", 12}{"Ratio", 8}  Target"
        );
        foreach (var row in rows)
        {
            var strk = (double)row.Fee.ToBigInteger() / 1e18;
            var verdict = row.MeetsTarget is { } met ? $"  {row.Target:F2} {(met ? "met" : "MISSED")}" : "";
            Console.WriteLine(
                $"{row.Account, -24}{row.GuardedTokens, 6}  {row.Case, -30}"
                    + $"{row.L2Gas, 12:N0}{row.GasRatio, 8:F3}{strk, 12:F6}{row.FeeRatio, 8:F3}{verdict}"
            );
        }
    }
}
