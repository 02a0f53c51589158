using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Starknet.Chain;
using Orleans.Storage;

namespace Guardian.Silo.Storage;

internal sealed class ChainJournal(Database database, IGrainStorageSerializer serializer) : IChainJournal
{
    // A retry writes the same account and block again, and the later write wins.
    private readonly GroupCommit<(string Account, ulong Block, byte[] State)> undos = new(most: 64, rows =>
        database.InsertAsync(
            "undo (account, block, state)",
            [
                .. rows.Reverse()
                    .DistinctBy(row => (row.Account, row.Block))
                    .Select(row => new object[] { row.Account, row.Block, row.State }),
            ],
            "on conflict (account, block) do update set state = excluded.state"
        )
    );

    public async Task AddBlocksAsync(IEnumerable<BlockHeader> blocks)
    {
        foreach (var batch in blocks.Chunk(100))
        {
            await database.InsertAsync(
                "followed_block (number, hash, fingerprint)",
                [.. batch.Select(block => new object[] { block.Number, $"{block.Hash}", $"{block.Fingerprint}" })],
                "on conflict (number) do update set hash = excluded.hash, fingerprint = excluded.fingerprint"
            );
        }
    }

    public async Task<(Felt Hash, Felt Fingerprint)?> FindBlockAsync(ulong block) =>
        (
            await database.QueryAsync<(Felt, Felt)?>(
                "select hash, fingerprint from followed_block where number = $1",
                row => (Felt.Parse(row.GetString(0)), Felt.Parse(row.GetString(1))),
                block
            )
        ).SingleOrDefault();

    public async Task<(ulong Oldest, ulong Newest)?> GetRangeAsync() =>
        (
            await database.QueryAsync(
                "select (select min(number) from followed_block), (select max(number) from followed_block)",
                row => row.IsDBNull(0) ? default((ulong, ulong)?) : ((ulong)row.GetInt64(0), (ulong)row.GetInt64(1))
            )
        ).Single();

    public Task DropBlocksAfterAsync(ulong block) =>
        database.ExecuteAsync("delete from followed_block where number > $1", block);

    public Task SaveUndoAsync(Address account, ulong block, Undo undo) =>
        undos.AddAsync((account.ToString(), block, serializer.Serialize(new Stored<Undo> { Value = undo }).ToArray()));

    public async Task<Undo?> FindUndoAfterAsync(Address account, ulong block) =>
        (
            await database.QueryAsync(
                "select state from undo where account = $1 and block > $2 order by block limit 1",
                row => serializer.Deserialize<Stored<Undo>>(new((byte[])row[0]))!.Value,
                account.ToString(),
                block
            )
        ).SingleOrDefault();

    public async Task<IReadOnlyList<Address>> GetAccountsAfterAsync(ulong block) =>
        await database.QueryAsync(
            "select distinct account from undo where block > $1",
            row => Address.Parse(row.GetString(0)),
            block
        );

    public Task DropUndoAfterAsync(Address account, ulong block) =>
        database.ExecuteAsync("delete from undo where account = $1 and block > $2", account.ToString(), block);

    public async Task PruneBeforeAsync(ulong block)
    {
        await database.ExecuteAsync("delete from undo where block < $1", block);
        await database.ExecuteAsync("delete from followed_block where number < $1", block);
    }
}
