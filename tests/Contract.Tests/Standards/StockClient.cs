using System.Diagnostics;
using System.Text.Json;

namespace Guardian.Contract.Tests.Standards;

/// <summary>Runs a script of this folder, which uses starknet.js and no code of ours.</summary>
internal static class StockClient
{
    public static async Task<JsonElement> RunAsync(string name, object orders)
    {
        var node = Prerequisites.Program("node");
        Assert.SkipUnless(
            Directory.Exists(Path.Combine(Prerequisites.Repository, "node_modules", "starknet")),
            "starknet.js is absent. Run: npm ci"
        );
        var script = Path.Combine(Prerequisites.Repository, "tests", "Contract.Tests", "Standards", name);
        using var process = Process.Start(
            new ProcessStartInfo(node, [script])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        await using var stop = patience.Token.Register(process.Kill);
        await process.StandardInput.WriteAsync(JsonSerializer.Serialize(orders));
        process.StandardInput.Close();
        var output = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, output[1]);
        return JsonElement.Parse(output[0].TrimEnd().Split('\n')[^1]);
    }
}
