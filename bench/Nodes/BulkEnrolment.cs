using Guardian.Bench.Chain;
using Npgsql;

namespace Guardian.Bench.Nodes;

/// <summary>Enrols accounts in a stopped node's database, by copying the rows of one that is enrolled.</summary>
internal static class BulkEnrolment
{
    /// <summary>Makes accounts 1 to <paramref name="count"/> like account 0.</summary>
    /// <param name="named">
    /// How many records get their own address. The rest, which no block may touch, stay byte for byte copies, since
    /// rewriting and compressing a million takes minutes.
    /// </param>
    public static async Task CopyAsync(DatabasePlan database, int count, int named, CancellationToken cancellation)
    {
        var first = Users.Address(0);
        string Records(string payload, int from, int to) => $"""
            insert into grain_state (service, state_name, key_0, key_1, key_text, payload, version)
            select service, state_name, key_0, key_1, address, {payload}, version
            from grain_state, (select {Users.AddressInSql} address from generate_series({from}, {to}) i order by 1) copy
            where state_name = 'account' and key_text = '{first}'
            """;

        await using var source = (NpgsqlDataSource)database.ToSettings().CreateSource();
        string[] statements =
        [
            Records($"convert_to(replace(convert_from(payload, 'utf8'), '{first}', address), 'utf8')", 1, named),
            Records("payload", named + 1, count),
            $"insert into enrolled_account select {Users.AddressInSql} from generate_series(1, {count}) i order by 1",

            // Else the server would do this by itself, in the middle of the measurement.
            "vacuum analyze",
            "checkpoint",
        ];
        foreach (var statement in statements)
        {
            await using var command = source.CreateCommand(statement);
            command.CommandTimeout = 0;
            await command.ExecuteNonQueryAsync(cancellation);
        }
    }
}
