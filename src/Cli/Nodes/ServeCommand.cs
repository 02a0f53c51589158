using System.CommandLine;
using Guardian.Cli.Demo;
using Guardian.Cli.Keys;
using Guardian.Sandbox;
using Guardian.Silo;
using Guardian.Starknet;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Guardian.Cli.Nodes;

/// <summary><c>guardian serve</c>: a wallet's node or a guardian's, until it is stopped.</summary>
internal static partial class ServeCommand
{
    private const string RelayerPassword = "GUARDIAN_RELAYER_PASSWORD";

    public static Command Create(Terminal terminal)
    {
        var config = new Option<string>("--config")
        {
            Description =
                $"The settings. By default {NodeConfig.DefaultPath}; where there is none, a trial node runs on a sandbox.",
            HelpName = "FILE",
        };
        var keystores = new KeystoreAccess(terminal);
        var command = new Command("serve", "Run a node.") { config, keystores.PasswordFile };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                if (parsed.GetValue(config) is null && !Path.Exists(NodeConfig.DefaultPath))
                {
                    await ServeTrialAsync(terminal, cancellation);
                    return;
                }

                var path = parsed.GetValue(config) ?? NodeConfig.DefaultPath;
                var file = NodeConfig.Load(path);
                var (chain, complete) = new SettingsReader(path, file, terminal.Variable).Check();
                using var key = keystores.Open(NodeConfig.Beside(path, file.Keystore), parsed);
                var relayerKeystores = terminal.Variable(RelayerPassword) is { } password
                    ? new KeystoreAccess(terminal with { Variable = _ => password })
                    : keystores;
                List<PrivateKey> relayerKeys = [];
                try
                {
                    foreach (var relayer in file.Relayer)
                        relayerKeys.Add(relayerKeystores.Open(NodeConfig.Beside(path, relayer.Keystore), parsed));
                    await ServeAsync(
                        terminal,
                        chain,
                        chainId => complete(key, relayerKeys, chainId),
                        key.PublicKey,
                        cancellation
                    );
                }
                finally
                {
                    relayerKeys.ForEach(relayerKey => relayerKey.Dispose());
                }
            }
        );
        return command;
    }

    private static async Task ServeAsync(
        Terminal terminal,
        RpcClient chain,
        Func<Felt, NodeSettings> complete,
        PublicKey key,
        CancellationToken cancellation
    )
    {
        var settings = complete(await chain.GetChainIdAsync(cancellation)) with { Logging = Log };
        await using var node = await Node.StartAsync(settings, cancellation: cancellation);
        var logger = node.Services.GetRequiredService<ILogger<RpcClient>>();
        chain.NodeFailed += cause => LogNodeFailed(logger, cause);
        terminal.Output.WriteLine($"Node {key} follows {chain}, and serves {node.PublicUrl}");
        await NodeCommands.UntilStoppedAsync(cancellation);
    }

    [LoggerMessage(LogLevel.Warning, "{Cause}")]
    private static partial void LogNodeFailed(ILogger logger, string cause);

    private static async Task ServeTrialAsync(Terminal terminal, CancellationToken cancellation)
    {
        await using var sandbox = await SandboxServer.StartAsync(new(), cancellation);
        await using var trial = await Trial.StartAsync(
            new(sandbox.Url),
            settings => settings with { Logging = Log, GatewayPort = Protocol.Network.WireFormat.DefaultGatewayPort },
            cancellation
        );
        terminal.Output.WriteLine(
            $"""
            There is no {NodeConfig.DefaultPath} here, so this is a trial node, and nothing is kept. 'guardian init' sets up a real one.
            Chain:     {sandbox.Url}
            Gateway:   {trial.Gateway}
            Guardians: {trial.Guardians.Keys[0]}
                       {trial.Guardians.Keys[1]}
                       {trial.Guardians.Keys[2]} (offline)
            Email is not sent, but shown below.
            """
        );
        trial.Inbox.Received += letter =>
            terminal.Output.WriteLine($"To {letter.Notice.To}: {letter.Notice.Title} {letter.Link}");
        await NodeCommands.UntilStoppedAsync(cancellation);
    }

    private static void Log(ILoggingBuilder logging) =>
        logging
            .AddSimpleConsole(console =>
                (console.SingleLine, console.UseUtcTimestamp, console.TimestampFormat) = (true, true, "u ")
            )
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter("Guardian", LogLevel.Information)
            // What stops a node from starting is reported once, in one line, by the command.
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical)
            .AddFilter("Orleans", LogLevel.Error);
}
