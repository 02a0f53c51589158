using System.Collections.Concurrent;
using System.Diagnostics;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>A process that a test started, with all that it has printed.</summary>
internal sealed class ChildProcess : IAsyncDisposable
{
    // Most of the time that a node spends in a test would go to optimising code that it hardly runs again.
    public static readonly (string, string)[] ShortLived =
    [
        ("DOTNET_TC_CallCountThreshold", "0x800"),
        ("DOTNET_gcConcurrent", "0"),
    ];

    private readonly Process process;
    private readonly ConcurrentQueue<string> lines = [];

    public ChildProcess(
        string program,
        IEnumerable<string> arguments,
        IEnumerable<(string Name, string Value)> environment
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
        };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public string Output => string.Join('\n', lines);

    public int Id => process.Id;

    /// <summary>Null while it runs.</summary>
    public int? ExitCode => process.HasExited ? process.ExitCode : null;

    /// <summary>Runs the <c>guardian</c> command.</summary>
    public static ChildProcess Guardian(string[] arguments, params (string Name, string Value)[] environment) =>
        new(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(Cli.GuardianCommand).Assembly.Location, .. arguments],
            [.. ShortLived, .. environment]
        );

    public Task<string> PrintsAsync(string text) =>
        Eventually.Found($"'{text}'", () =>
            lines.FirstOrDefault(line => line.Contains(text))
            ?? (process.HasExited ? throw new InvalidOperationException($"It exited:\n{Output}") : null)
        );

    /// <summary>Kills it outright, so that it has no chance to save or finish anything.</summary>
    public async ValueTask DisposeAsync()
    {
        process.Kill(entireProcessTree: true);
        await process.WaitForExitAsync();
        process.Dispose();
    }
}
