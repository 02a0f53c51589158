using System.Diagnostics;
using System.Text.Json;

namespace Guardian.Sandbox.Tests.Conformance;

/// <summary>A client that shares no code with the sandbox, so that the two cannot agree on a mistake.</summary>
public sealed class StockClientTests(SharedChains chains) : ConformanceTest(chains)
{
    [Theory, OnBothChains]
    public async Task Starknet_js_deploys_an_account_estimates_and_transfers(ChainKind kind)
    {
        var node = Prerequisites.Program("node");
        var library = Path.Combine(Prerequisites.Repository, "node_modules", "starknet");
        Assert.SkipUnless(Directory.Exists(library), "starknet.js is absent. Run: npm ci");
        await UseAsync(kind);

        var script = Path.Combine(
            Prerequisites.Repository,
            "tests",
            "Sandbox.Tests",
            "Conformance",
            "stock-client.mjs"
        );
        string[] arguments =
        [
            script,
            $"{Chain.Url}",
            $"{await Chain.DeclareAsync("simple_account")}",
            $"{DevChain.Strk}",
            $"{Probe}",
        ];
        using var process = Process.Start(
            new ProcessStartInfo(node, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        await using var stop = patience.Token.Register(process.Kill);
        var output = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, output[1]);

        var seen = JsonElement.Parse(output[0].TrimEnd().Split('\n')[^1]);
        var receipt = await Rpc.WaitForReceiptAsync(seen.GetProperty("transaction").Deserialize<Felt>());
        Assert.Equal(seen.GetProperty("address").Deserialize<Felt>(), receipt.EnsureSucceeded().Events[0].Keys[1]);
        Assert.True(receipt.ActualFee <= Amount.Parse(seen.GetProperty("estimate").GetString()));
        Assert.Equal(1234u, await Chain.BalanceAsync(Probe));
    }
}
