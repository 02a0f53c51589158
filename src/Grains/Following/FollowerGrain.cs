using Guardian.Grains.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace Guardian.Grains.Following;

/// <summary>Reads every block, and hands each enrolled account its part. A cluster has one.</summary>
[Alias("follower")]
internal interface IFollowerGrain : IGrainWithStringKey
{
    const string Key = "chain";

    /// <summary>Once this returns, the account gets every block that is not yet closed.</summary>
    [Alias("watch")]
    Task WatchAsync(Address account);

    /// <summary>The last block that every account has stored. Calling it keeps the follower running.</summary>
    [Alias("cursor")]
    Task<ulong> GetCursorAsync();
}

/// <param name="ChainId">A database belongs to one chain.</param>
internal sealed record Cursor(Felt ChainId, ulong Block);

[GrainType("follower")]
[Reentrant]
internal sealed partial class FollowerGrain(
    [PersistentState("follower")] IPersistentState<Stored<Cursor>> storage,
    IAccountDirectory directory,
    RpcClient node,
    Timing timing,
    ILogger<FollowerGrain> logger) : Grain, IFollowerGrain
{
    private HashSet<Address> watched = [];
    private string? lastFailure;

    private Cursor Cursor => storage.State.Value!;

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        var chainId = await node.GetChainIdAsync(cancellationToken);
        if (storage.State.Value is null)
            await storage.SaveAsync(new(chainId, await node.GetBlockNumberAsync(cancellationToken)), this);
        else if (Cursor.ChainId != chainId)
            throw new InvalidOperationException($"The database follows chain {Cursor.ChainId}, but {node} is on {chainId}.");

        watched = await directory.LoadAsync();
        this.RegisterGrainTimer(FollowAsync, new(TimeSpan.Zero, timing.Poll) { KeepAlive = true });
    }

    public async Task WatchAsync(Address account)
    {
        await directory.AddAsync(account);
        watched.Add(account);
    }

    public Task<ulong> GetCursorAsync() => Task.FromResult(Cursor.Block);

    private async Task FollowAsync(CancellationToken cancellation)
    {
        try
        {
            for (var head = await node.GetBlockNumberAsync(cancellation); Cursor.Block < head;)
            {
                var block = await node.GetBlockWithReceiptsAsync(BlockId.Number(Cursor.Block + 1), cancellation);

                // An account ignores a block that it has stored, so a crash before the cursor moves repeats nothing.
                await Task.WhenAll(Activity.Of(block, watched.Contains)
                    .Select(pair => GrainFactory.Account(pair.Key).ObserveAsync(pair.Value)));
                await storage.SaveAsync(Cursor with { Block = block.Header.Number }, this);
            }

            lastFailure = null;
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            if (error.Message != lastFailure)
                LogStuck(Cursor.Block, error.Message);
            lastFailure = error.Message;
        }
    }

    [LoggerMessage(LogLevel.Error, "The follower cannot get past block {Block}, and keeps trying: {Cause}")]
    private partial void LogStuck(ulong block, string cause);
}
