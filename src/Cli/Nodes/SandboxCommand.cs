using System.CommandLine;
using System.Net;
using Guardian.Sandbox;

namespace Guardian.Cli.Nodes;

/// <summary><c>guardian sandbox</c>: the embedded chain, until it is stopped.</summary>
internal static class SandboxCommand
{
    public static Command Create(Terminal terminal)
    {
        var port = new Option<int>("--port")
        {
            Description = "The loopback port; 0 takes a free one.",
            DefaultValueFactory = _ => 5050,
        };
        var command = new Command("sandbox", "Run a Starknet chain in memory, on loopback.") { port };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                if (parsed.GetValue(port) is < 0 or > IPEndPoint.MaxPort)
                    throw new CommandException("--port must be from 0 to 65535.");

                await using var sandbox = await SandboxServer.StartAsync(
                    new() { Port = parsed.GetValue(port) },
                    cancellation
                );
                terminal.Output.WriteLine($"The sandbox serves JSON-RPC at {sandbox.Url}");
                terminal.Output.WriteLine(
                    "devnet_getPredeployedAccounts lists its funded accounts. Ctrl+C stops it, and nothing is kept."
                );
                await NodeCommands.UntilStoppedAsync(cancellation);
            }
        );
        return command;
    }
}
