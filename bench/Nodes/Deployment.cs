using System.Diagnostics;
using Guardian.Bench.Chain;
using Guardian.Client;
using Guardian.Grains;
using Guardian.Silo;
using Guardian.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Bench.Nodes;

/// <summary>A scripted chain, a wallet's node in this process, and perhaps guardians' nodes in others.</summary>
internal sealed class Deployment : IAsyncDisposable
{
    public const string GuardianCommand = "guardian-node";

    private readonly ScriptedRpc rpc;
    private readonly ChildProcess[] guardians;
    private readonly ServiceProvider backend;
    private readonly CancellationToken cancellation;
    private readonly CancellationTokenSource stopping = new();
    private ulong guardiansHave;
    private Node? node;

    private Deployment(ScriptedRpc rpc, NodePlan[] plans, string apiKey, CancellationToken cancellation)
    {
        (this.rpc, backend, this.cancellation) = (rpc, plans[0].Connect(apiKey), cancellation);
        guardians = [.. plans.Skip(1).Select(_ => new ChildProcess(GuardianCommand))];
    }

    public ScriptedChain Chain => rpc.Chain;

    public long ContractCalls => rpc.Calls;

    public Mailbox Mailbox { get; } = new();

    public IGrainFactory Grains => node!.Services.GetRequiredService<IGrainFactory>();

    public Database Database => node!.Services.GetRequiredService<Database>();

    /// <summary>A wallet's backend, which comes in through the gateway with its API key.</summary>
    public IGuardianClient Client => backend.GetRequiredService<IGuardianClient>();

    /// <summary>Starts with <see cref="Users"/> 1 and up enrolled at every node, and none of them active.</summary>
    /// <param name="accounts">How many the wallet's node has, and then each guardian's that is to run.</param>
    public static async Task<Deployment> StartAsync(
        int[] accounts,
        DateTimeOffset genesis,
        CancellationToken cancellation
    )
    {
        var (rpc, plans, key) = await BulkEnrolment.PrepareAsync(accounts, accounts[0], genesis, cancellation);
        var deployment = new Deployment(rpc, plans, key, cancellation);
        try
        {
            var ready = Task.WhenAll(
                deployment.guardians.Zip(plans.Skip(1), (child, plan) => child.AskAsync<ulong>(plan, cancellation))
            );
            deployment.node = await Node.StartAsync(
                plans[0].ToSettings(deployment.stopping.Token),
                deployment.Mailbox.AddTo,
                cancellation
            );
            await ready;
            return deployment;
        }
        catch
        {
            await deployment.DisposeAsync();
            throw;
        }
    }

    /// <summary>A guardian's process. Whenever it is asked, it says which block it has stored.</summary>
    public static async Task RunGuardianAsync()
    {
        await using var node = await Node.StartAsync(
            (await ChildProcess.ReadFromParentAsync<NodePlan>())!.ToSettings()
        );
        var follower = node.Services.GetRequiredService<IGrainFactory>().Follower();
        do ChildProcess.WriteToParent((await follower.GetProgressAsync()).Stored);
        while (await ChildProcess.ReadFromParentAsync<bool>());
    }

    /// <summary>Closes a block, and returns how long it is until every account has stored its part.</summary>
    public async Task<TimeSpan> FollowAsync(DateTimeOffset? time = null)
    {
        var block = Chain.Close(time);
        await Grains.FollowAsync(block.Number, cancellation);
        var taken = Stopwatch.GetElapsedTime(block.ClosedAt);
        if (guardians.Length == 0)
            block.Forget();
        return taken;
    }

    public async Task GuardiansReachAsync(ulong block)
    {
        foreach (var each in guardiansHave < block ? guardians : [])
            await Waiting.UntilAsync(async () => await each.AskAsync<ulong>(true, cancellation) >= block, cancellation);
        guardiansHave = Math.Max(guardiansHave, block);
    }

    /// <summary>Requires that each account has taken in its last block, and shows what left it.</summary>
    public Task CheckLedgersAsync(IEnumerable<Address> accounts) =>
        Parallel.ForEachAsync(
            accounts,
            new ParallelOptions { MaxDegreeOfParallelism = 16, CancellationToken = cancellation },
            async (account, _) =>
            {
                var (status, truth) = (
                    await Grains.Account(account).GetStatusAsync(),
                    Chain.Account(account, Chain.Head)
                );
                if (
                    status.Block < truth.Since
                    || status.Headrooms[0].Spent != truth.Spent
                    || status.Outflows.Count == 0
                )
                    throw new BenchException($"The node has not counted what {account} spent.");
            }
        );

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await backend.DisposeAsync();
        if (node is not null)
            await node.DisposeAsync();
        foreach (var guardian in guardians)
            await guardian.DisposeAsync();
        await rpc.DisposeAsync();
        stopping.Dispose();
    }
}
