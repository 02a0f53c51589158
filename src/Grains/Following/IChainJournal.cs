using Guardian.Grains.Accounts;
using Guardian.Starknet.Chain;

namespace Guardian.Grains.Following;

/// <summary>
/// What a reorg needs: the hashes of the latest blocks, and each account as it was before each of them.
/// </summary>
internal interface IChainJournal
{
    /// <summary>How many blocks back it reaches.</summary>
    const ulong Depth = 10_000;

    Task AddBlocksAsync(IEnumerable<BlockHeader> blocks);

    Task<(Felt Hash, Felt Fingerprint)?> FindBlockAsync(ulong block);

    /// <summary>The oldest and newest block that it has; null when it has none.</summary>
    Task<(ulong Oldest, ulong Newest)?> GetRangeAsync();

    Task DropBlocksAfterAsync(ulong block);

    Task SaveUndoAsync(Address account, ulong block, Undo undo);

    /// <summary>The account as it was before the first later block that touched it; null when none did.</summary>
    Task<Undo?> FindUndoAfterAsync(Address account, ulong block);

    Task<IReadOnlyList<Address>> GetAccountsAfterAsync(ulong block);

    Task DropUndoAfterAsync(Address account, ulong block);

    Task PruneBeforeAsync(ulong block);
}
