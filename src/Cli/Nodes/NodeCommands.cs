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
            DecisionsCommand.Create(terminal),
            Access.WebhookSecretCommand.Create(terminal),
            BackupCommand.Create(terminal),
            OutflowsCommand.Create(terminal),
        ];

    /// <summary>Returns at Ctrl+C or SIGTERM, which is how a server is meant to end.</summary>
    public static async Task UntilStoppedAsync(CancellationToken cancellation) =>
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>The text is not repeated in the error, since a node's URL may hold an API key.</summary>
    public static Uri ParseRpc(string text, string setting) =>
        Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? url
            : throw new CommandException($"{setting} must be an http or https URL, such as http://127.0.0.1:5050/rpc.");
}
