using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;

namespace Guardian.Grains.Following;

/// <summary>
/// Feeds one subscriber at its own pace. Blocks are not queued for it: one that has fallen behind has them read again.
/// It runs on the follower's scheduler, and needs no lock.
/// </summary>
internal sealed partial class Subscription(IBlockSubscriber subscriber, RpcClient rpc, ILogger logger)
{
    private IReadOnlyList<Block> latest = [];
    private ulong target;
    private int rewinds,
        rewindsDelivered;
    private bool running;

    /// <summary>The last block of the present chain that the subscriber has stored.</summary>
    public ulong Position { get; private set; } = ulong.MaxValue;

    /// <summary>Why the last delivery failed; null when it did not.</summary>
    public string? Failure { get; private set; }

    public string Name => subscriber.GetType().Name;

    public void Rewind(ulong block) =>
        (Position, target, latest, rewinds) = (Math.Min(Position, block), block, [], rewinds + 1);

    /// <param name="blocks">The follower's newest, in order.</param>
    public void Add(IReadOnlyList<Block> blocks) => (latest, target) = (blocks, blocks[^1].Header.Number);

    /// <summary>Starts delivering in the background, unless that is under way.</summary>
    public void Deliver()
    {
        if (!running)
            DeliverAsync().Ignore();
    }

    private async Task DeliverAsync()
    {
        running = true;
        try
        {
            while (rewindsDelivered < rewinds || Position < target)
                await DeliverNextAsync();
            Failure = null;
        }
        catch (Exception error)
        {
            if (Failure != error.Message)
                LogFailed(logger, error.IfUnexpected(), Name, Position, error.Message);
            Failure = error.Message;
        }

        running = false;
    }

    private async Task DeliverNextAsync()
    {
        var (rewindsAtStart, next) = (rewinds, Position + 1);
        if (rewindsDelivered < rewinds)
        {
            await subscriber.OnRewindAsync(Position);
            rewindsDelivered = rewindsAtStart;
            return;
        }

        await subscriber.OnBlockAsync(
            latest.FirstOrDefault(block => block.Header.Number == next)
                ?? await rpc.GetBlockWithReceiptsAsync(BlockId.Number(next))
        );

        // After a reorg meanwhile, the block is undone by the rewind that comes next.
        if (rewinds == rewindsAtStart)
            Position = next;
    }

    [LoggerMessage(LogLevel.Warning, "{Subscriber} is held up after block {Block}, and will be tried again: {Cause}")]
    private static partial void LogFailed(
        ILogger logger,
        Exception? unexpected,
        string subscriber,
        ulong block,
        string cause
    );
}
