using System.CommandLine;
using Guardian.Protocol.Input;
using Guardian.Sandbox;
using Guardian.Starknet.Rpc;

namespace Guardian.Cli.Demo;

/// <summary><c>guardian demo</c>: a theft, a payment and an escape, with the real contract and a real node.</summary>
internal static class DemoCommand
{
    public static Command Create(Terminal terminal)
    {
        var rpcUrl = new Option<string>("--rpc")
        {
            Description =
                "A starknet-devnet to run on, whose clock the demo moves on by an hour. By default, the embedded "
                + "sandbox.",
            HelpName = "URL",
        };
        var interactive = new Option<bool>("--interactive")
        {
            Description = "Stop after the theft, print the user's link, and keep running.",
        };
        var json = JsonOutput.CreateOption();
        var command = new Command(
            "demo",
            "Watch a stolen key lose at most the cap, and the guardians take the account back."
        )
        {
            rpcUrl,
            interactive,
            json,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                if (parsed.GetValue(interactive) && parsed.GetValue(json))
                    throw new CommandException("--interactive never ends, so it has no JSON to print.");

                var url = parsed.GetValue(rpcUrl) is { } given ? RpcUrl.Parse(given, "--rpc") : null;
                await using var sandbox = url is null ? await SandboxServer.StartAsync(new(), cancellation) : null;

                // Devnet compiles a class as it is declared, which takes long on a busy machine.
                var rpc = new RpcClient(url ?? sandbox!.Url, new() { Timeout = TimeSpan.FromMinutes(3) });
                await rpc.RequireSupportedVersionAsync(cancellation);
                var output = parsed.GetValue(json) ? TextWriter.Null : terminal.Output;
                output.WriteLine($"Starting a node on {(url is null ? "the embedded chain" : rpc)}.");
                await using var trial = await Trial.StartAsync(rpc, cancellation: cancellation);
                await using var wallet = trial.Connect();
                var story = new Story(rpc, trial, wallet.Client, new(output, rpc, trial.Guardians), cancellation);
                if (parsed.GetValue(interactive))
                {
                    await story.InteractiveAsync();
                    return;
                }

                var outcome = new { Theft = await story.TheftAsync(), Voluntary = await story.VoluntaryAsync() };
                await story.EscapeAsync();
                if (parsed.GetValue(json))
                    terminal.WriteJson(outcome);
            }
        );
        return command;
    }
}
