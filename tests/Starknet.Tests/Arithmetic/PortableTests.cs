using System.Diagnostics;
using System.Runtime.Intrinsics.X86;
using Guardian.Starknet.Tests.Hashing;
using Guardian.Starknet.Tests.Keys;

namespace Guardian.Starknet.Tests.Arithmetic;

public class PortableTests
{
    private const string Switch = "DOTNET_EnableHWIntrinsic";

    // The runtime chooses instructions once, as it starts, so the fallbacks need a process of their own.
    [Fact]
    public async Task Arithmetic_passes_its_tests_without_the_processors_special_instructions()
    {
        if (Environment.GetEnvironmentVariable(Switch) == "0")
        {
            Assert.False(Bmi2.X64.IsSupported || System.Runtime.Intrinsics.Vector128.IsHardwareAccelerated);
            return;
        }

        Type[] classes = [typeof(PortableTests), typeof(FeltTests), typeof(HashTests), typeof(SigningTests)];
        using var process = Process.Start(
            new ProcessStartInfo(
                Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
                [typeof(PortableTests).Assembly.Location, .. classes.SelectMany(type => new[] { "-class", $"{type}" })]
            )
            {
                RedirectStandardOutput = true,
                Environment = { [Switch] = "0" },
            }
        )!;
        var output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, output);
        Assert.Matches(@"Total: [1-9]\d+, Errors: 0, Failed: 0", output);
    }
}
