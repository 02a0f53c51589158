using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Silo;
using Guardian.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Bench.Nodes;

/// <summary>Looks at what a node's database holds of an account.</summary>
internal static class StoredRecord
{
    private const string Where = "from grain_state where state_name = 'account' and key_text = $1";

    /// <summary>Whether the account is enrolled, with nothing left to do about that.</summary>
    public static async Task<bool> IsSettledAsync(Node node, Address account) =>
        await node
            .Services.GetRequiredService<Database>()
            .QueryAsync($"select payload {Where}", row => (byte[])row[0], $"{account}")
            is [var payload]
        && new StateSerializer().Deserialize<Stored<AccountRecord>>(new(payload)).Value
            is { IsIdle: true, Enrolment: not null };

    /// <summary>Before the database compresses it.</summary>
    public static Task<long> BytesAsync(Database database, Address account) =>
        database.NumberAsync($"select length(payload) {Where}", $"{account}");

    /// <summary>What a reorg would need to take the account back.</summary>
    public static Task<long> JournalBytesAsync(Database database, Address account) =>
        database.NumberAsync("select sum(length(state)) from undo where account = $1", $"{account}");

    public static async Task<long> NumberAsync(this Database database, string sql, params object[] values) =>
        (await database.QueryAsync(sql, row => row.GetInt64(0), values)).Single();
}
