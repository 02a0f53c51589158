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

    /// <summary>Starts, times each block that it is told of, and after a zero reports on so many accounts.</summary>
    public static async Task RunAsync()
    {
        await using var node = await Node.StartAsync((await Child.HearAsync<NodePlan>())!.ToSettings());
        var grains = node.Services.GetRequiredService<IGrainFactory>();
        Child.Say(await ActivationsAsync(grains));
        while (await Child.HearAsync<ulong>() is > 0 and var block)
        {
            var started = Stopwatch.GetTimestamp();
            await grains.FollowAsync(block, CancellationToken.None);
            Child.Say(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
        }

        using var process = Process.GetCurrentProcess();
        Child.Say(process.PeakWorkingSet64);
        foreach (var account in Users.Range(1, await Child.HearAsync<int>()))
        {
            if ((await grains.Account(account).GetStatusAsync()).Outflows.Count != 1)
                throw new BenchException($"The node has not counted what {account} spent.");
        }

        // The node collects an account after 25 idle seconds. This asks for those idle for a second, which leaves
        // any that a timer keeps awake.
        await Task.Delay(TimeSpan.FromSeconds(2));
        await grains.GetGrain<IManagementGrain>(0).ForceActivationCollection(TimeSpan.FromSeconds(1));
        var reminders = await node.Services.GetRequiredService<Database>().NumberAsync("select count(*) from reminder");
        Child.Say(new Held(await ActivationsAsync(grains), reminders));
    }

    private static async Task<int> ActivationsAsync(IGrainFactory grains) =>
        (await grains.GetGrain<IManagementGrain>(0).GetDetailedGrainStatistics()).Count(activation =>
            activation.GrainId.Type == GrainType.Create("account")
        );

    public sealed record Held(int Activations, long Reminders);
}
