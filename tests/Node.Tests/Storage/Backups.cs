using Guardian.Cli.Tests;
using Guardian.Silo.Settings;
using Guardian.Silo.Storage;

namespace Guardian.Node.Tests.Storage;

/// <summary>Backup and restore, by the very commands that docs/operators/deployment.md gives.</summary>
internal static class Backups
{
    public static string FileName(DatabaseKind kind) => kind == DatabaseKind.Sqlite ? "backup.sqlite" : "backup.dump";

    public static async Task WriteAsync(DatabaseSettings database, string file)
    {
        if (database is PostgresSettings postgres)
        {
            await RunAsync("pg_dump --format custom --exclude-table-data silo --file FILE guardian", postgres, file);
            return;
        }

        using var shell = new Shell();
        var config = new NodeConfig("unused", []) { Database = ((SqliteSettings)database).Path };
        string[] backup = ["backup", file, "--config", shell.Save("guardian.json", config.ToJson())];
        await shell.SucceedsAsync(backup);
        Assert.Contains("never overwritten", await shell.FailsAsync(backup));
        if (!OperatingSystem.IsWindows())
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file));
    }

    public static async Task<TestDatabase> RestoreAsync(DatabaseKind kind, string file)
    {
        var empty = await TestDatabase.CreateAsync(kind);
        if (empty.Settings is PostgresSettings postgres)
            await RunAsync("pg_restore --single-transaction --no-owner --dbname guardian FILE", postgres, file);
        else
            await File.WriteAllBytesAsync(((SqliteSettings)empty.Settings).Path, await File.ReadAllBytesAsync(file));
        return empty;
    }

    private static async Task RunAsync(string command, PostgresSettings database, string file)
    {
        Assert.Contains(
            command.Replace("FILE", "guardian.dump"),
            await File.ReadAllTextAsync(Path.Combine(Prerequisites.Repository, "docs", "operators", "deployment.md"))
        );
        var words = command
            .Split(' ')
            .Select(word =>
                word switch
                {
                    "FILE" => file,
                    "guardian" => database.Name,
                    _ => word,
                }
            )
            .ToArray();
        await (await PostgresServer.SharedAsync()).RunAsync(words[0], words[1..]);
    }
}
