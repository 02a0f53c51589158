using System.CommandLine;

namespace Guardian.Cli.Nodes;

/// <summary>The commands that run a node or a chain, or look into one.</summary>
internal static class NodeCommands
{
    public static Command[] Create(Terminal terminal) =>
        [
            Demo.DemoCommand.Create(terminal),
            SandboxCommand.Create(terminal),
            InitCommand.Create(terminal),
            ServeCommand.Create(terminal),
            PeerCommand.Create(terminal),
            DoctorCommand.Create(terminal),
            DecisionsCommand.Create(terminal),
            Access.WebhookSecretCommand.Create(terminal),
            BackupCommand.Create(terminal),
            OutflowsCommand.Create(terminal),
        ];

    /// <summary>Returns at Ctrl+C or SIGTERM, which is how a server is meant to end.</summary>
    public static async Task UntilStoppedAsync(CancellationToken cancellation) =>
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
