using System.Diagnostics;
using System.Text.Json;

namespace Guardian.Bench.Nodes;

/// <summary>
/// This program again, in a process of its own. The two take turns to write a line of JSON, and the child ends when its
/// input does, so that it cannot outlive the benchmark.
/// </summary>
internal sealed class ChildProcess(string command) : IAsyncDisposable
{
    private readonly Process process = Process.Start(
        new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(ChildProcess).Assembly.Location, command]
        )
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        }
    )!;

    /// <summary>In the child: the parent's next line, or the default when it has no more.</summary>
    public static async Task<T?> ReadFromParentAsync<T>() =>
        await Task.Factory.StartNew(Console.ReadLine, TaskCreationOptions.LongRunning) is { } line
            ? JsonSerializer.Deserialize<T>(line)
            : default;

    /// <summary>In the child.</summary>
    public static void WriteToParent<T>(T reply) => Console.WriteLine(JsonSerializer.Serialize(reply));

    public async Task<T> AskAsync<T>(object request, CancellationToken cancellation)
    {
        await process.StandardInput.WriteLineAsync(JsonSerializer.Serialize(request));
        return JsonSerializer.Deserialize<T>(
            await process.StandardOutput.ReadLineAsync(cancellation)
                ?? throw new BenchException($"The process that runs '{command}' has stopped.")
        )!;
    }

    public async ValueTask DisposeAsync()
    {
        process.Kill();
        await process.WaitForExitAsync();
        process.Dispose();
    }
}
