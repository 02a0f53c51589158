using System.Data.Common;
using DbUp;
using DbUp.Engine;
using Microsoft.Data.Sqlite;

namespace Guardian.Silo.Storage;

/// <summary>The node's SQLite file. A commit is on disk before it returns.</summary>
internal sealed class Database(string path)
{
    /// <summary>The name that Orleans knows SQLite by, although it loads Microsoft.Data.Sqlite.</summary>
    public const string Invariant = "System.Data.SQLite";

    private const string ScriptPrefix = "sqlite/";

    public DbDataSource Source { get; } =
        new SqliteSource(new SqliteConnectionStringBuilder { DataSource = path }.ToString());

    private string ConnectionString => Source.ConnectionString;

    /// <summary>Creates the file if need be, and runs the migrations that it lacks, each in a transaction.</summary>
    /// <exception cref="IOException">It is no database, or a later version's.</exception>
    public void Migrate()
    {
        try
        {
            CreatePrivately();
            using (var connection = new SqliteConnection(ConnectionString))
            {
                connection.Open();
                using var command = new SqliteCommand("pragma journal_mode = wal", connection);
                command.ExecuteNonQuery();
            }

            var engine = DeployChanges
                .To.SqliteDatabase(ConnectionString)
                .WithScriptsEmbeddedInAssembly(typeof(Database).Assembly, name =>
                    name.StartsWith(ScriptPrefix, StringComparison.Ordinal)
                )
                .WithTransactionPerScript()
                .WithVariablesDisabled()
                .LogToNowhere()
                .Build();
            if (engine.GetExecutedButNotDiscoveredScripts() is [var unknown, ..])
            {
                throw new IOException(
                    $"{path} was written by a later version of Guardian, which ran {unknown}. Upgrade this node."
                );
            }

            if (engine.PerformUpgrade() is DatabaseUpgradeResult { Successful: false } result)
                throw new IOException($"{path} could not be migrated: {result.Error.Message}");
        }
        catch (SqliteException error)
        {
            throw new IOException($"{path} cannot be opened as a database: {error.Message}");
        }
    }

    /// <summary>Runs a statement whose parameters are $1, $2 and so on, and reads each row that it returns.</summary>
    public async Task<List<T>> QueryAsync<T>(string sql, Func<DbDataReader, T> read, params object[] values)
    {
        await using var connection = (SqliteConnection)await Source.OpenConnectionAsync();
        await using var command = new SqliteCommand(sql, connection);
        foreach (var (index, value) in values.Index())
            command.Parameters.AddWithValue($"${index + 1}", value);

        await using var reader = await command.ExecuteReaderAsync();
        List<T> rows = [];
        while (await reader.ReadAsync())
            rows.Add(read(reader));
        return rows;
    }

    public Task ExecuteAsync(string sql, params object[] values) => QueryAsync(sql, _ => 0, values);

    /// <summary>Closes the pooled connections, so that the file can be moved or deleted.</summary>
    public void Close()
    {
        using var connection = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(connection);
    }

    // It holds users' addresses and the links in undelivered messages.
    private void CreatePrivately()
    {
        if (!OperatingSystem.IsWindows() && !File.Exists(path))
        {
            File.Open(
                    path,
                    new FileStreamOptions
                    {
                        Mode = FileMode.CreateNew,
                        Access = FileAccess.Write,
                        UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
                    }
                )
                .Dispose();
        }
    }
}
