using System.Diagnostics;
using Guardian.Bench.Chain;
using Guardian.Bench.Nodes;
using Guardian.Grains;
using Guardian.Silo;
using Guardian.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Bench.Scale;

/// <summary>A node with a process to itself, so that the process's memory is the node's.</summary>
internal static class ScaleSilo
{
    public const string Command = "scale-node";

    /// <summary>
    /// Starts, and times each block number that the parent sends. After a zero it reads a count, and reports on that
    /// many accounts.
    /// </summary>
    public static async Task RunAsync()
    {
        await using var node = await Node.StartAsync(
            (await ChildProcess.ReadFromParentAsync<NodePlan>())!.ToSettings()
        );
        var grains = node.Services.GetRequiredService<IGrainFactory>();
        ChildProcess.WriteToParent(await ActivationsAsync(grains));
        while (await ChildProcess.ReadFromParentAsync<ulong>() is > 0 and var block)
        {
            var started = Stopwatch.GetTimestamp();
            await grains.FollowAsync(block, CancellationToken.None);
            ChildProcess.WriteToParent(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
        }

        using var process = Process.GetCurrentProcess();
        ChildProcess.WriteToParent(process.PeakWorkingSet64);
        foreach (var account in Users.Range(1, await ChildProcess.ReadFromParentAsync<int>()))
        {
            if ((await grains.Account(account).GetStatusAsync()).Outflows.Count != 1)
                throw new BenchException($"The node has not counted what {account} spent.");
        }

        // The node collects an account after 25 idle seconds. This asks for those idle for a second, which leaves
        // any that a timer keeps awake.
        await Task.Delay(TimeSpan.FromSeconds(2));
        await grains.GetGrain<IManagementGrain>(0).ForceActivationCollection(TimeSpan.FromSeconds(1));
        var reminders = await node.Services.GetRequiredService<Database>().NumberAsync("select count(*) from reminder");
        ChildProcess.WriteToParent(new Footprint(await ActivationsAsync(grains), reminders));
    }

    private static async Task<int> ActivationsAsync(IGrainFactory grains) =>
        (await grains.GetGrain<IManagementGrain>(0).GetDetailedGrainStatistics()).Count(activation =>
            activation.GrainId.Type == GrainType.Create("account")
        );

    public sealed record Footprint(int Activations, long Reminders);
}
