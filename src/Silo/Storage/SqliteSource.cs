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

    private readonly HashSet<SqliteConnection> inUse = [];
    private bool closed;

    public override string ConnectionString => connectionString;

    protected override DbConnection CreateDbConnection()
    {
        var connection = new SqliteConnection(connectionString);
        lock (inUse)
        {
            ObjectDisposedException.ThrowIf(closed, this);
            inUse.Add(connection);
        }

        connection.StateChange += (_, change) =>
        {
            if (change.CurrentState == ConnectionState.Open)
                SQLitePCL.raw.sqlite3_busy_timeout(connection.Handle, WaitMilliseconds);
        };
        connection.Disposed += (_, _) =>
        {
            lock (inUse)
                inUse.Remove(connection);
        };
        return connection;
    }

    // A grain that outlives its silo would otherwise put the write-ahead log back, in a folder that is being deleted.
    protected override void Dispose(bool disposing)
    {
        lock (inUse)
            closed = true;
        SpinWait.SpinUntil(IsIdle, WaitMilliseconds);
        using var connection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(connection);
        base.Dispose(disposing);
    }

    private bool IsIdle()
    {
        lock (inUse)
            return inUse.Count == 0;
    }
}
