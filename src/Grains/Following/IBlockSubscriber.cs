using Guardian.Starknet.Chain;

namespace Guardian.Grains.Following;

/// <summary>
/// Gets every closed block, in order. Register one as a singleton. While it is slow or throws it falls behind and is
/// retried, and delays nobody else.
/// </summary>
internal interface IBlockSubscriber
{
    /// <summary>Returns once the block's effect is stored. A block is offered again after a failure.</summary>
    Task OnBlockAsync(Block block);

    /// <summary>
    /// Undoes all that came from later blocks than this one. It is called after a reorg, and when the follower starts,
    /// since the blocks after its stored position are then delivered again.
    /// </summary>
    Task OnRewindAsync(ulong block);
}
