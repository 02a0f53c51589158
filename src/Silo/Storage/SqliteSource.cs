using System.Data;
using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace Guardian.Silo.Storage;

/// <summary>
/// Connections on which SQLite itself waits for another writer, a millisecond at first. Left to Microsoft.Data.Sqlite,
/// every such wait would hold a thread for 150 ms.
/// </summary>
internal sealed class SqliteSource(string connectionString) : DbDataSource
{
    private const int WaitMilliseconds = 10_000;

    public override string ConnectionString => connectionString;

    protected override DbConnection CreateDbConnection()
    {
        var connection = new SqliteConnection(connectionString);
        connection.StateChange += (_, change) =>
        {
            if (change.CurrentState == ConnectionState.Open)
                SQLitePCL.raw.sqlite3_busy_timeout(connection.Handle, WaitMilliseconds);
        };
        return connection;
    }
}
