using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace Guardian.Silo.Storage;

/// <summary>A file, which serves one silo.</summary>
internal sealed record SqliteSettings(string Path) : DatabaseSettings
{
    // Orleans loads Microsoft.Data.Sqlite under this name.
    public override string Invariant => "System.Data.SQLite";

    public override string Migrations => "sqlite/";

    public override DbDataSource CreateSource() =>
        new SqliteSource(
            new SqliteConnectionStringBuilder { DataSource = Path, Mode = SqliteOpenMode.ReadWrite }.ToString()
        );

    public override string ParameterName(int position) => $"${position}";

    public override async Task<DbTransaction> BeginMigrationAsync(
        DbConnection connection,
        CancellationToken cancellation
    )
    {
        CreatePrivately(Path);
        await connection.OpenAsync(cancellation);
        await using var command = new SqliteCommand("pragma journal_mode = wal", (SqliteConnection)connection);
        await command.ExecuteNonQueryAsync(cancellation);

        // Microsoft.Data.Sqlite takes the write lock as the transaction begins.
        return await connection.BeginTransactionAsync(cancellation);
    }

    /// <summary>A database holds users' addresses and the links in undelivered messages.</summary>
    public static void CreatePrivately(string path)
    {
        // Closing any handle on a file drops this process's locks on it, so one that exists is left alone.
        if (File.Exists(path))
            return;
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        try
        {
            File.Open(path, options).Dispose();
        }
        catch (IOException) when (File.Exists(path))
        {
            // Another process was first.
        }
    }

    public override string ToString() => Path;
}
