using System.Data.Common;

namespace Guardian.Silo.Storage;

/// <summary>
/// The numbered migrations in this assembly. Those that a database lacks run in one transaction, under a lock: silos
/// that start together run each once, and a failure leaves the database as the earlier version had it.
/// </summary>
internal static class Schema
{
    public const int TimeoutSeconds = 600;

    /// <summary>In the order in which they run, as in "001_orleans.sql".</summary>
    public static List<string> Migrations(DatabaseSettings kind) =>
        [
            .. typeof(Schema)
                .Assembly.GetManifestResourceNames()
                .Where(name => name.StartsWith(kind.Migrations, StringComparison.Ordinal))
                .Select(name => name[kind.Migrations.Length..])
                .Order(StringComparer.Ordinal),
        ];

    public static async Task MigrateAsync(
        DatabaseSettings settings,
        DbDataSource source,
        CancellationToken cancellation
    )
    {
        await using var connection = source.CreateConnection();
        await using var transaction = await settings.BeginMigrationAsync(connection, cancellation);
        await using var command = connection.CreateCommand();
        (command.Transaction, command.CommandTimeout) = (transaction, TimeoutSeconds);

        await RunAsync("create table if not exists migration (name text primary key, applied_at text not null)");
        List<string> applied = [];
        command.CommandText = "select name from migration order by name";
        await using (var reader = await command.ExecuteReaderAsync(cancellation))
        {
            while (await reader.ReadAsync(cancellation))
                applied.Add(reader.GetString(0));
        }

        var known = Migrations(settings);
        if (applied.Except(known).FirstOrDefault() is { } unknown)
        {
            throw new IOException(
                $"{settings} was written by a later version of Guardian, which ran {unknown}. Upgrade this node."
            );
        }

        foreach (var name in known.Except(applied))
        {
            using var script = new StreamReader(
                typeof(Schema).Assembly.GetManifestResourceStream(settings.Migrations + name)!
            );
            await RunAsync(await script.ReadToEndAsync(cancellation));
            await RunAsync($"insert into migration (name, applied_at) values ('{name}', '{DateTime.UtcNow:O}')");
        }

        await transaction.CommitAsync(cancellation);

        Task RunAsync(string sql)
        {
            command.CommandText = sql;
            return command.ExecuteNonQueryAsync(cancellation);
        }
    }
}
