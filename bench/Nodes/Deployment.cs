using System.Diagnostics;
using System.Net;
using Guardian.Bench.Chain;
using Guardian.Cli.Demo;
using Guardian.Client;
using Guardian.Grains;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Votes;
using Guardian.Silo;
using Guardian.Silo.Access;
using Guardian.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Bench.Nodes;

/// <summary>A scripted chain, a wallet's node in this process, and perhaps guardians' nodes in others.</summary>
internal sealed class Deployment : IAsyncDisposable
{
    public const string GuardianCommand = "guardian-node";

    private readonly List<Child> guardians = [];
    private readonly ScriptedRpc rpc;
    private readonly CancellationToken cancellation;
    private ulong guardiansHave;
    private Node? node;
    private ServiceProvider? backend;

    private Deployment(ScriptedChain chain, ScriptedRpc rpc, CancellationToken cancellation) =>
        (Chain, this.rpc, this.cancellation) = (chain, rpc, cancellation);

    public ScriptedChain Chain { get; }

    public long ContractCalls => rpc.Calls;

    public Mailbox Mailbox { get; } = new();

    public IGrainFactory Grains => node!.Services.GetRequiredService<IGrainFactory>();

    public Database Database => node!.Services.GetRequiredService<Database>();

    /// <summary>A wallet's backend, which comes in through the gateway with its API key.</summary>
    public IGuardianClient Client => backend!.GetRequiredService<IGuardianClient>();

    /// <summary>Starts with <see cref="Users"/> 1 and up enrolled at every node, and none of them active.</summary>
    /// <param name="databases">Empty ones: the wallet's, and then one for each guardian that is to run.</param>
    /// <param name="touched">How many of the accounts blocks may touch.</param>
    public static async Task<Deployment> StartAsync(
        DatabasePlan[] databases, int accounts, int touched, DateTimeOffset genesis, CancellationToken cancellation)
    {
        var chain = new ScriptedChain(genesis);
        var deployment = new Deployment(chain, await ScriptedRpc.StartAsync(chain), cancellation);
        try
        {
            var key = await deployment.EnrolFirstAsync(deployment.Plan(databases));
            await Task.WhenAll(
                databases.Select(database => BulkEnrolment.CopyAsync(database, accounts, touched, cancellation)));
            await deployment.StartAsync(deployment.Plan(databases), key);
            return deployment;
        }
        catch
        {
            await deployment.DisposeAsync();
            throw;
        }
    }

    /// <summary>The wallet's node alone, on a new database.</summary>
    public static async Task<Deployment> StartAsync(int accounts, CancellationToken cancellation) =>
        await StartAsync([await DatabasePlan.CreateAsync()], accounts, accounts, DateTimeOffset.UtcNow, cancellation);

    /// <summary>A guardian's process. Whenever it is asked, it says which block it has stored.</summary>
    public static async Task RunGuardianAsync()
    {
        await using var node = await Node.StartAsync((await Child.HearAsync<NodePlan>())!.ToSettings());
        var follower = node.Services.GetRequiredService<IGrainFactory>().Follower();
        do
            Child.Say((await follower.GetProgressAsync()).Stored);
        while (await Child.HearAsync<bool>());
    }

    /// <summary>Closes a block, and tells the wallet's follower as a Starknet node's WebSocket would.</summary>
    public async Task<ScriptedBlock> CloseAsync(DateTimeOffset? time = null)
    {
        var block = Chain.Close(time);
        await Grains.Follower().WakeAsync();
        return block;
    }

    /// <summary>Closes a block, and returns how long it is until every account has stored its part.</summary>
    public async Task<TimeSpan> FollowAsync(DateTimeOffset? time = null)
    {
        var block = await CloseAsync(time);
        await UntilAsync($"block {block.Number}", async () =>
            (await Grains.Follower().GetProgressAsync()).Stored >= block.Number);
        var taken = Stopwatch.GetElapsedTime(block.ClosedAt);
        if (guardians.Count == 0)
            block.Forget();
        return taken;
    }

    public async Task GuardiansReachAsync(ulong block)
    {
        foreach (var guardian in guardiansHave < block ? guardians : [])
            await UntilAsync("the guardians", async () => await guardian.AskAsync<ulong>(true, cancellation) >= block);
        guardiansHave = Math.Max(guardiansHave, block);
    }

    /// <summary>Requires that each account has taken in its last block, and shows what left it.</summary>
    public Task CheckLedgersAsync(IEnumerable<Address> accounts) => Parallel.ForEachAsync(
        accounts,
        new ParallelOptions { MaxDegreeOfParallelism = 16, CancellationToken = cancellation },
        async (account, _) =>
        {
            var (status, truth) = (await Grains.Account(account).GetStatusAsync(), Chain.Account(account, Chain.Head));
            if (status.Block < truth.Since || status.Headrooms[0].Spent != truth.Spent || status.Outflows.Count == 0)
                throw new BenchException($"The node has not counted what {account} spent.");
        });

    /// <summary>Looks every millisecond at first, and later often enough to add no more than a fiftieth.</summary>
    public async Task UntilAsync(string what, Func<Task<bool>> holds, int seconds = 120)
    {
        for (var started = Stopwatch.GetTimestamp(); !await holds();)
        {
            var waited = Stopwatch.GetElapsedTime(started);
            if (waited.TotalSeconds > seconds)
                throw new BenchException($"Waited {seconds} s in vain for {what}.");
            await Task.Delay(Math.Clamp((int)waited.TotalMilliseconds / 50, 1, 100), cancellation);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        foreach (var guardian in guardians)
            await guardian.DisposeAsync();
        await rpc.DisposeAsync();
    }

    private NodePlan[] Plan(DatabasePlan[] databases)
    {
        var ports = databases.Select(_ => Loopback.FreePort()).ToList();
        return
        [
            .. databases.Select((database, index) =>
                new NodePlan(index, rpc.Url, database, ports, Loopback.FreePort(), Loopback.FreePort())),
        ];
    }

    /// <summary>Enrols one account as a backend does, at nodes that then stop. Returns the backend's key.</summary>
    private async Task<string> EnrolFirstAsync(NodePlan[] plans)
    {
        List<Node> others = [];
        try
        {
            foreach (var plan in plans.Skip(1))
                others.Add(await Node.StartAsync(plan.ToSettings(), cancellation: cancellation));
            node = await Node.StartAsync(plans[0].ToSettings(), cancellation: cancellation);
            var (_, key) = await node.Services.GetRequiredService<AccessKeys>().AddAsync(Role.Tenant, "bench", 5000);
            Connect(plans[0], key);

            var contact = new SetContact(new("user@example.org"), DateTimeOffset.UtcNow);
            var ballot = await Client.DraftAsync(Users.Address(0), contact, cancellation);
            await Client.EnrolAsync(SignedBallot.Answered(ballot, Users.AnswerKey), cancellation);
            foreach (var each in others.Prepend(node))
                await UntilAsync("the first enrolment", () => StoredRecord.IsSettledAsync(each, ballot.Account));
            return key;
        }
        finally
        {
            await Task.WhenAll([StopAsync(), .. others.Select(other => other.DisposeAsync().AsTask())]);
        }
    }

    private async Task StartAsync(NodePlan[] plans, string key)
    {
        guardians.AddRange(plans.Skip(1).Select(_ => new Child(GuardianCommand)));
        var ready = guardians.Zip(plans.Skip(1), (child, plan) => child.AskAsync<ulong>(plan, cancellation)).ToList();
        node = await Node.StartAsync(plans[0].ToSettings(), Mailbox.AddTo, cancellation);
        Connect(plans[0], key);
        await Task.WhenAll(ready);
    }

    private void Connect(NodePlan plan, string key) => backend = new ServiceCollection()
        .AddGuardianClient(options =>
            (options.Gateways, options.ApiKey) = ([$"{IPAddress.Loopback}:{plan.GatewayPort}"], key))
        .BuildServiceProvider();

    private async Task StopAsync()
    {
        if (backend is not null)
            await backend.DisposeAsync();
        if (node is not null)
            await node.DisposeAsync();
        (backend, node) = (null, null);
    }
}
