using System.CommandLine;
using System.Net;
using Guardian.Cli.Input;
using Guardian.Protocol.Input;
using Guardian.Sandbox;

namespace Guardian.Cli.Nodes;

/// <summary><c>guardian sandbox</c>: the embedded chain, until it is stopped.</summary>
internal static class SandboxCommand
{
    private const int DefaultPort = 5050;

    public static Command Create(Terminal terminal)
    {
        var port = Flags.Text("--port", "N", $"The loopback port, by default {DefaultPort}; 0 takes a free one.");
        var command = new Command("sandbox", "Run a Starknet chain in memory, on loopback.") { port };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var chosen = parsed.Read(port, text => Quantities.Whole(text, 0, IPEndPoint.MaxPort)) ?? DefaultPort;
                await using var sandbox = await SandboxServer.StartAsync(new() { Port = chosen }, cancellation);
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
