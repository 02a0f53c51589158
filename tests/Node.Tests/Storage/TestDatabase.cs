using System.Collections.Concurrent;
using Guardian.Silo.Storage;

namespace Guardian.Node.Tests.Storage;

public enum DatabaseKind
{
    Sqlite,
    Postgres,
}

/// <summary>An empty database of either kind. PostgreSQL's is on the process's shared server.</summary>
internal sealed class TestDatabase(DatabaseSettings settings, DirectoryInfo? folder) : IDisposable
{
    private readonly ConcurrentBag<Database> opened = [];

    public DatabaseSettings Settings => settings;

    /// <summary>Skips the test when it asks for PostgreSQL and there is none.</summary>
    public static async Task<TestDatabase> CreateAsync(DatabaseKind kind)
    {
        if (kind == DatabaseKind.Sqlite)
        {
            var folder = Directory.CreateTempSubdirectory("guardian-");
            return new(Path.Combine(folder.FullName, "guardian.db"), folder);
        }

        RequirePostgres();
        var server = await PostgresServer.SharedAsync();
        return new(On(server, await server.CreateDatabaseAsync()), null);
    }

    public static void RequirePostgres() =>
        Assert.SkipWhen(PostgresServer.Programs is null, "PostgreSQL (Debian's postgresql) is not installed.");

    public static PostgresSettings On(PostgresServer server, string name) =>
        new(PostgresServer.Host, server.Port, name, PostgresServer.User, new(server.Password)) { Tls = false };

    /// <summary>Migrates it. What this returns is closed with the rest.</summary>
    public async Task<Database> OpenAsync()
    {
        var database = await Database.OpenAsync(settings);
        opened.Add(database);
        return database;
    }

    public void Dispose()
    {
        foreach (var database in opened)
            database.Close();
        folder?.Delete(recursive: true);
    }
}
