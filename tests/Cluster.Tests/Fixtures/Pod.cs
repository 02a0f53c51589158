using System.Diagnostics;
using System.Net;

namespace Guardian.Cluster.Tests.Fixtures;

/// <summary>A silo's process at a loopback address of its own, as a pod has one. So all use the same ports.</summary>
internal sealed class Pod : IAsyncDisposable
{
    public const int HttpPort = 8640,
        MonitoringPort = 9464,
        GatewayPort = 30000;

    private static int last = Random.Shared.Next(1 << 16, 200 << 16);

    private readonly ChildProcess process;

    /// <param name="command">What follows dotnet.</param>
    public Pod(string folder, IEnumerable<string> command, Func<IPAddress, IEnumerable<(string, string)>> environment)
    {
        var number = Interlocked.Increment(ref last);
        Address = new([127, (byte)(number >> 16), (byte)(number >> 8), (byte)number]);
        process = new(
            "env",
            ["--chdir", folder, Dotnet, .. command],
            [.. ChildProcess.ShortLived, .. environment(Address)]
        );
    }

    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public IPAddress Address { get; }

    public string Log => process.Output;

    public int? ExitCode => process.ExitCode;

    public async Task SignalAsync(string signal)
    {
        if (ExitCode is not null)
            return;
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]);
        await kill.WaitForExitAsync();
    }

    /// <summary>Whether a probe passes, which it does not when there is no reply.</summary>
    public async Task<bool> PassesAsync(string path, int port = MonitoringPort, double seconds = 60)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(seconds));
        try
        {
            using var reply = await Http.GetAsync($"http://{Address}:{port}{path}", limit.Token);
            return reply.IsSuccessStatusCode;
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            return false;
        }
    }

    public async ValueTask DisposeAsync() => await process.DisposeAsync();
}
