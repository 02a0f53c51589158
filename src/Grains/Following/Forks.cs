using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Following;

/// <summary>Compares the node's chain with the one that was followed.</summary>
internal sealed class Forks(RpcClient rpc, IChainJournal journal)
{
    /// <summary>Whether the journal has another block at this height.</summary>
    public async Task<bool> ContradictsAsync(BlockHeader block) =>
        await journal.FindBlockAsync(block.Number) is { } known && known.Fingerprint != block.Fingerprint;

    /// <summary>Whether the journal has another block below this one than its parent.</summary>
    public async Task<bool> ContradictsParentAsync(BlockHeader block) =>
        await journal.FindBlockAsync(block.Number - 1) is { } known && known.Hash != block.ParentHash;

    /// <summary>
    /// The last block that both have. It is below the journal's oldest when they have none in common.
    /// </summary>
    public async Task<ulong> FindAsync(ulong head, CancellationToken cancellation)
    {
        var (oldest, newest) = (await journal.GetRangeAsync())!.Value;

        // The first block that differs lies in [low, high].
        var (low, high) = (oldest, Math.Min(newest, head) + 1);
        while (low < high)
        {
            var middle = low + (high - low) / 2;
            if (await ContradictsAsync(await rpc.GetBlockHeaderAsync(BlockId.Number(middle), cancellation)))
                high = middle;
            else
                low = middle + 1;
        }

        return Math.Max(high, 1) - 1;
    }
}
