using System.CommandLine;
using Guardian.Silo.Settings;
using Guardian.Silo.Storage;

namespace Guardian.Cli.Nodes;

/// <summary>The database that a node's settings name.</summary>
internal static class NodeDatabase
{
    public static Option<string> CreateConfigOption() =>
        new("--config")
        {
            Description = "The node's settings.",
            HelpName = "FILE",
            DefaultValueFactory = _ => NodeConfig.DefaultPath,
        };

    /// <summary>Opens and migrates it, whether or not the node runs. It needs no secret but the database's.</summary>
    /// <param name="create">Whether to make SQLite's file when there is none.</param>
    public static Task<Database> OpenAsync(
        string configPath,
        Terminal terminal,
        bool create,
        CancellationToken cancellation
    )
    {
        var config = NodeConfig.Load(configPath);
        var secrets = new NodeSecrets(configPath, terminal.Variable);
        return Database.OpenAsync(
            create
                ? DatabaseReader.Read(configPath, config, secrets)
                : DatabaseReader.ReadExisting(configPath, config, secrets),
            cancellation
        );
    }
}
