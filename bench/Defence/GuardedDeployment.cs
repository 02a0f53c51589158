using System.Diagnostics;
using Guardian.Bench.Chain;
using Guardian.Bench.Nodes;
using Guardian.Grains;

namespace Guardian.Bench.Defence;

/// <summary>A wallet's node and three guardians' processes, on a chain that closes a block every two seconds.</summary>
internal sealed class GuardedDeployment : IAsyncDisposable
{
    private readonly CancellationTokenSource stop;
    private readonly Task clock;

    private GuardedDeployment(Deployment nodes, CancellationToken cancellation)
    {
        (Nodes, stop) = (nodes, CancellationTokenSource.CreateLinkedTokenSource(cancellation));
        clock = Task.Run(CloseBlocksAsync, cancellation);
    }

    public Deployment Nodes { get; }

    public ScriptedChain Chain => Nodes.Chain;

    /// <summary>Adds other people's transactions, just before each block closes.</summary>
    public Action Background { get; set; } = () => { };

    /// <param name="guardedByAll">How many of the wallet's accounts are also enrolled with the three guardians.</param>
    public static async Task<GuardedDeployment> StartAsync(
        int accounts,
        int guardedByAll,
        CancellationToken cancellation
    ) =>
        new(
            await Deployment.StartAsync(
                [accounts, guardedByAll, guardedByAll, guardedByAll],
                DateTimeOffset.UtcNow,
                cancellation
            ),
            cancellation
        );

    public static double Milliseconds(long from, long to) => Stopwatch.GetElapsedTime(from, to).TotalMilliseconds;

    /// <summary>Puts a transfer of the whole cap in the next block, and returns that block's number.</summary>
    public ulong AddTheft(Address account) => Chain.Transfer(account, Users.Cap);

    /// <summary>
    /// Waits until the users have been asked, and every guardian has seen the cause for itself. A person takes longer
    /// than that to read the message.
    /// </summary>
    /// <param name="block">That of the last theft.</param>
    public async Task AskedAsync(IReadOnlyList<Address> accounts, ulong block)
    {
        await UntilAsync(() => accounts.All(Nodes.Mailbox.Asked.ContainsKey));
        await Nodes.GuardiansReachAsync(block);
    }

    /// <summary>Says "not me" through the wallet's backend, and returns when it began to.</summary>
    public async Task<long> DenyAsync(Address account)
    {
        var started = Stopwatch.GetTimestamp();
        await Nodes.Client.DenyAsync(account, incident: 1, stop.Token);
        return started;
    }

    /// <summary>The transactions that ran for each account, in order.</summary>
    public ILookup<Address, Submission> ExecutedByAccount() =>
        Chain
            .Submissions.Values.Where(sent => !sent.Transaction.Reverted)
            .OrderBy(sent => sent.At)
            .ToLookup(sent => sent.Call.To);

    public bool IsRotated(Address account) => Chain.Account(account, Chain.Head).IsRotated;

    public Task UntilAsync(Func<bool> holds) => Waiting.UntilAsync(() => Task.FromResult(holds()), stop.Token);

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await clock.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Nodes.DisposeAsync();
        stop.Dispose();
    }

    private async Task CloseBlocksAsync()
    {
        using var timer = new PeriodicTimer(Mainnet.ShortestBlock);
        while (await timer.WaitForNextTickAsync(stop.Token))
        {
            Background();
            Chain.Close();

            // As a Starknet node's WebSocket would. The guardians poll.
            Nodes.Grains.Follower().WakeAsync().Ignore();
        }
    }
}
