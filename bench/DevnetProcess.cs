using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Guardian.Bench;

/// <summary>A starknet-devnet of the benchmark's own, on a loopback port that it picks.</summary>
internal sealed partial class DevnetProcess(Process process, Uri url) : IDisposable
{
    public const string Name = "starknet-devnet";

    public Uri Url => url;

    public static async Task<DevnetProcess> StartAsync(string[] options, CancellationToken cancellation)
    {
        var program = Workspace.FindProgram(Name)
            ?? throw new MissingPrerequisiteException($"This needs {Name} on PATH.");
        var process = new Process
        {
            StartInfo = new(program, ["--host", "127.0.0.1", "--port", "0", "--seed", "7", .. options])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["RUST_LOG"] = "info" },
            },
        };
        var listening = new TaskCompletionSource<Uri>(TaskCreationOptions.RunContinuationsAsynchronously);
        process.OutputDataReceived += Read;
        process.ErrorDataReceived += Read;
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        await Task.WhenAny(
            listening.Task,
            process.WaitForExitAsync(cancellation),
            Task.Delay(TimeSpan.FromMinutes(2), cancellation)
        );
        if (listening.Task.IsCompleted)
            return new(process, await listening.Task);

        Stop(process);
        cancellation.ThrowIfCancellationRequested();
        throw new BenchException("starknet-devnet did not start to listen. Run it by hand to see why.");

        void Read(object sender, DataReceivedEventArgs line)
        {
            if (Listening().Match(line.Data ?? "") is { Success: true } match)
                listening.TrySetResult(new($"http://{match.Groups[1]}/rpc"));
        }
    }

    public void Dispose() => Stop(process);

    private static void Stop(Process process)
    {
        process.Kill();
        process.Dispose();
    }

    [GeneratedRegex(@"listening on (127\.0\.0\.1:\d+)")]
    private static partial Regex Listening();
}
