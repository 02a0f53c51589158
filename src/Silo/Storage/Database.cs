using System.Data.Common;

namespace Guardian.Silo.Storage;

/// <summary>The node's database, of either kind. A commit is on disk before it returns.</summary>
internal sealed class Database(DatabaseSettings settings) : IDisposable
{
    public DatabaseSettings Settings => settings;

    public DbDataSource Source { get; } = settings.CreateSource();

    /// <summary>Creates SQLite's file if need be, and runs the migrations that the database lacks.</summary>
    /// <exception cref="IOException">It cannot be reached, is no database, or is a later version's.</exception>
    public static async Task<Database> OpenAsync(DatabaseSettings settings, CancellationToken cancellation = default)
    {
        var database = new Database(settings);
        try
        {
            await Schema.MigrateAsync(settings, database.Source, cancellation);
            return database;
        }
        catch (Exception error)
        {
            database.Close();
            if (error is DbException or System.Net.Sockets.SocketException)
                throw new IOException($"{settings} cannot be opened: {error.GetBaseException().Message}");
            throw;
        }
    }

    /// <summary>Runs a statement whose parameters are $1, $2 and so on, and reads each row that it returns.</summary>
    /// <param name="values">Text, whole numbers, booleans, bytes and null mean the same to both kinds.</param>
    public async Task<List<T>> QueryAsync<T>(string sql, Func<DbDataReader, T> read, params object?[] values)
    {
        await using var connection = await Source.OpenConnectionAsync();
        await using var command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (var (index, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = settings.ParameterName(index + 1);
            parameter.Value = value switch
            {
                null => DBNull.Value,

                // Neither kind has unsigned numbers.
                ulong number => checked((long)number),
                uint number => (long)number,
                _ => value,
            };
            command.Parameters.Add(parameter);
        }

        await using var reader = await command.ExecuteReaderAsync();
        List<T> rows = [];
        while (await reader.ReadAsync())
            rows.Add(read(reader));

        // The commit follows the last row, and can still fail.
        await reader.NextResultAsync();
        return rows;
    }

    public Task ExecuteAsync(string sql, params object?[] values) => QueryAsync(sql, _ => 0, values);

    /// <summary>Inserts all the rows or none.</summary>
    /// <param name="into">A table and its columns. Like the rest, it is the caller's own SQL and never a value.</param>
    public Task InsertAsync(string into, IReadOnlyList<object[]> rows, string rest = "") =>
        ExecuteAsync(
            $"insert into {into} values {Tuples(rows.Count, rows[0].Length)} {rest}",
            [.. rows.SelectMany(row => row)]
        );

    /// <summary>"($1, $2), ($3, $4)".</summary>
    public static string Tuples(int rows, int columns) =>
        string.Join(
            ", ",
            Enumerable
                .Range(1, rows * columns)
                .Select(number => $"${number}")
                .Chunk(columns)
                .Select(row => $"({string.Join(", ", row)})")
        );

    /// <summary>Opens no more connections. SQLite's are waited for, so that its file can be moved or deleted.</summary>
    public void Close() => Source.Dispose();

    void IDisposable.Dispose() => Close();
}
