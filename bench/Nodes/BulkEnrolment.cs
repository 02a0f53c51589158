using Guardian.Bench.Chain;
using Guardian.Client;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Votes;
using Guardian.Silo;
using Guardian.Silo.Access;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Guardian.Bench.Nodes;

/// <summary>Enrols account 0 as a backend does, stops the nodes, and copies its rows for accounts 1 and up.</summary>
internal static class BulkEnrolment
{
    /// <summary>A running chain, and nodes that are ready to start on it. The wallet's comes first.</summary>
    /// <param name="accounts">How many each node has.</param>
    /// <param name="touched">
    /// How many records get their own address. The rest, which no block may touch, stay byte for byte copies, since
    /// rewriting and compressing a million takes minutes.
    /// </param>
    public static async Task<(ScriptedRpc Rpc, NodePlan[] Plans, string ApiKey)> PrepareAsync(
        int[] accounts,
        int touched,
        DateTimeOffset genesis,
        CancellationToken cancellation
    )
    {
        var databases = await Task.WhenAll(accounts.Select(_ => DatabasePlan.CreateAsync()));
        var rpc = await ScriptedRpc.StartAsync(new(genesis));
        try
        {
            var key = await EnrolFirstAsync(NodePlan.For(rpc.Url, databases), cancellation);
            await Task.WhenAll(
                databases.Zip(accounts, (database, count) =>
                    CopyAsync(database, count, Math.Min(count, touched), cancellation)
                )
            );
            return (rpc, NodePlan.For(rpc.Url, databases), key);
        }
        catch
        {
            await rpc.DisposeAsync();
            throw;
        }
    }

    private static async Task<string> EnrolFirstAsync(NodePlan[] plans, CancellationToken cancellation)
    {
        List<Node> nodes = [];
        try
        {
            foreach (var plan in plans)
                nodes.Add(await Node.StartAsync(plan.ToSettings(cancellation), cancellation: cancellation));
            var keys = nodes[0].Services.GetRequiredService<AccessKeys>();
            var (_, key) = await keys.AddAsync(Role.Tenant, "bench", callsASecond: 5000);
            await using var backend = plans[0].Connect(key);
            var client = backend.GetRequiredService<IGuardianClient>();

            var contact = new SetContact(new("user@example.org"), DateTimeOffset.UtcNow);
            var ballot = await client.DraftAsync(Users.Address(0), contact, cancellation);
            await client.EnrolAsync(SignedBallot.Answered(ballot, Users.AnswerKey), cancellation);
            foreach (var node in nodes)
                await Waiting.UntilAsync(() => StoredRecord.IsSettledAsync(node, ballot.Account), cancellation);
            return key;
        }
        finally
        {
            await Task.WhenAll(nodes.Select(node => node.DisposeAsync().AsTask()));
        }
    }

    private static async Task CopyAsync(DatabasePlan database, int count, int touched, CancellationToken cancellation)
    {
        var first = Users.Address(0);
        string Records(string payload, int from, int to) =>
            $"""
                insert into grain_state (service, state_name, key_0, key_1, key_text, payload, version)
                select service, state_name, key_0, key_1, address, {payload}, version
                from grain_state, (select {Users.AddressInSql} address from generate_series({from}, {to}) i order by 1) copy
                where state_name = 'account' and key_text = '{first}'
                """;

        await using var source = (NpgsqlDataSource)database.ToSettings().CreateSource();
        string[] statements =
        [
            Records($"convert_to(replace(convert_from(payload, 'utf8'), '{first}', address), 'utf8')", 1, touched),
            Records("payload", touched + 1, count),
            $"insert into enrolled_account select {Users.AddressInSql} from generate_series(1, {count}) i order by 1",
            // The first account's reminder, which would otherwise stay until its first tick a minute from now.
            "delete from reminder",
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
