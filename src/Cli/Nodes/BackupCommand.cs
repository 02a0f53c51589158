using System.CommandLine;
using System.Data.Common;
using Guardian.Silo.Settings;
using Guardian.Silo.Storage;

namespace Guardian.Cli.Nodes;

/// <summary><c>guardian backup</c>: a whole copy of a SQLite database, also while its node runs.</summary>
internal static class BackupCommand
{
    public static Command Create(Terminal terminal)
    {
        var target = new Argument<string>("FILE") { Description = "Where to write the copy." };
        var config = NodeDatabase.CreateConfigOption();
        var command = new Command("backup", "Copy a node's SQLite database, while it runs or not.") { target, config };
        command.SetAction(
            async (parsed, _) =>
            {
                var (path, copy) = (parsed.GetRequiredValue(config), parsed.GetRequiredValue(target));
                var file = NodeConfig.Load(path);
                if (file.Postgres is not null)
                    throw new CommandException(
                        $"{path}: postgres is set, so use pg_dump. See docs/operators/deployment.md."
                    );
                if (string.IsNullOrWhiteSpace(copy))
                    throw new CommandException("A file's name is empty.");
                if (Path.Exists(copy))
                    throw new CommandException($"{copy} exists already, and is never overwritten.");
                if (Path.GetDirectoryName(Path.GetFullPath(copy)) is var folder && !Directory.Exists(folder))
                    throw new CommandException($"The folder {folder} does not exist. Make it first.");

                // Not migrated: a copy taken before an upgrade must still open with the earlier version.
                using var database = new Database(
                    DatabaseReader.ReadExisting(path, file, new(path, terminal.Variable))
                );
                SqliteSettings.CreatePrivately(copy);
                try
                {
                    await database.ExecuteAsync("vacuum into $1", Path.GetFullPath(copy));
                }
                catch (DbException error)
                {
                    File.Delete(copy);
                    throw new CommandException($"{database.Settings} could not be copied: {error.Message}");
                }

                using (var written = File.OpenWrite(copy))
                    written.Flush(flushToDisk: true);
                terminal.Print($"Copied {database.Settings} to {copy}. It holds users' addresses, so keep it private.");
            }
        );
        return command;
    }
}
