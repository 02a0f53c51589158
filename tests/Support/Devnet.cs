using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace Guardian.Support;

/// <summary>A starknet-devnet process of our own, on a loopback port that it picks.</summary>
internal sealed partial class Devnet : IAsyncDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly TaskCompletionSource<Uri> listening = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private Devnet(string program)
    {
        string[] arguments = ["--host", "127.0.0.1", "--port", "0", "--seed", "7", "--state-archive-capacity", "full"];
        process = new()
        {
            StartInfo = new(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true },
        };

        // Its address comes in a log line, which the caller's own setting could turn off.
        process.StartInfo.Environment["RUST_LOG"] = "info";
        process.OutputDataReceived += (_, line) => Read(line.Data);
        process.ErrorDataReceived += (_, line) => Read(line.Data);
    }

    public Uri Url => listening.Task.Result;

    /// <summary>Skips the test when the program is not on PATH.</summary>
    public static async Task<Devnet> StartAsync()
    {
        var devnet = new Devnet(Prerequisites.Program("starknet-devnet"));
        devnet.process.Start();
        devnet.process.BeginOutputReadLine();
        devnet.process.BeginErrorReadLine();
        await Task.WhenAny(
            devnet.listening.Task,
            devnet.process.WaitForExitAsync(),
            Task.Delay(TimeSpan.FromMinutes(2))
        );
        if (devnet.listening.Task.IsCompleted)
            return devnet;

        await devnet.DisposeAsync();
        throw new InvalidOperationException($"starknet-devnet did not start. It said:\n{devnet.output}");
    }

    public async ValueTask DisposeAsync()
    {
        process.Kill();
        await process.WaitForExitAsync();
        process.Dispose();
    }

    [GeneratedRegex(@"listening on (127\.0\.0\.1:\d+)")]
    private static partial Regex Listening();

    private void Read(string? line)
    {
        if (line is null || listening.Task.IsCompleted)
            return;
        lock (output)
            output.AppendLine(line);
        if (Listening().Match(line) is { Success: true } match)
            listening.TrySetResult(new($"http://{match.Groups[1]}/rpc"));
    }
}
