using Guardian.Grains.Relaying;
using Guardian.Silo;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Node.Tests.Relaying;

/// <summary>A node of the test's own, which reaches a sandbox through a proxy with a mempool.</summary>
public abstract class RelayTest : IAsyncLifetime
{
    private protected static readonly RelayOptions Hasty = new() { ReplaceAfter = TimeSpan.FromMilliseconds(50) };
    private protected static readonly RelayOptions Patient = new() { ReplaceAfter = TimeSpan.FromHours(1) };

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("guardian-");
    private Trial? trial;

    private protected TestChain Chain { get; private set; } = null!;

    private protected FaultyProxy Proxy { get; private set; } = null!;

    private protected Mempool Mempool => Proxy.Mempool;

    private protected Trial Trial => trial ?? throw new InvalidOperationException("A test starts with StartAsync.");

    public async ValueTask InitializeAsync()
    {
        Chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await Chain.DeclareAsync("account_v2");
        Proxy = await FaultyProxy.StartAsync(Chain);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await Proxy.DisposeAsync();
        await Chain.DisposeAsync();
        folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    private protected static async Task<RelayJob> FreezeAsync(User user)
    {
        var ballot = await user.DraftAsync(new Freeze());
        return new(ballot.ToCall([ballot.Sign(user.Owner)]), Locks: true);
    }

    /// <summary>A job that locks nothing.</summary>
    private protected static async Task<RelayJob> ProposalAsync(User user)
    {
        var ballot = await user.DraftAsync(new Propose(Party.Owner, Thief.FreshOwner()));
        return new(ballot.ToCall([ballot.Sign(user.Owner)]), Locks: false);
    }

    private protected static bool Carries(Transaction transaction, RelayJob job) =>
        ((InvokeTransaction)transaction).Calldata.SequenceEqual(Call.Multicall(job.Call));

    /// <summary>Starts the node, with the database of any earlier one. The chain's first account pays.</summary>
    private protected async Task StartAsync(RelayOptions options, Func<NodeSettings, NodeSettings>? adjust = null) =>
        trial = await Trial.StartAsync(new RpcClient(Proxy.Url), settings =>
        {
            settings = settings with { Database = Path.Combine(folder.FullName, "guardian.db"), Relaying = options };
            return adjust?.Invoke(settings) ?? settings;
        });

    /// <summary>The relayer saves nothing as it stops, so to it this is a crash.</summary>
    private protected async Task StopAsync()
    {
        if (trial is not null)
            await trial.DisposeAsync();
        trial = null;
    }

    private protected Task<User> NewUserAsync() => User.DeployAsync(Chain.Client, Trial.Guardians);

    private protected Task<RelayOutcome> RelayAsync(RelayJob job) =>
        Trial.Node.Services.GetRequiredService<IRelay>().RelayAsync(job).WaitAsync(TimeSpan.FromSeconds(90));

    /// <summary>Returns once the job is in the first payer's queue.</summary>
    private protected async Task EnqueueAsync(RelayJob job) =>
        Assert.Null(
            await Trial
                .Node.Services.GetRequiredService<IGrainFactory>()
                .GetGrain<IRelayerGrain>(Chain.Payer.Address.ToString())
                .AskAsync(job)
        );

    private protected Task<Transaction> OfferedAsync(int index) =>
        Eventually.Found("a transaction", () => Mempool.Offered.ElementAtOrDefault(index));

    private protected Task<Transaction> AdmittedAsync(int index) =>
        Eventually.Found("a transaction in the mempool", () => Mempool.Admitted.ElementAtOrDefault(index));
}
