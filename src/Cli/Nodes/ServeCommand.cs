using System.CommandLine;
using Guardian.Cli.Demo;
using Guardian.Cli.Keys;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Sandbox;
using Guardian.Silo;
using Guardian.Silo.Settings;
using Guardian.Starknet;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Guardian.Cli.Nodes;

/// <summary><c>guardian serve</c>: a wallet's node or a guardian's, until it is stopped.</summary>
internal static partial class ServeCommand
{
    public static Command Create(Terminal terminal)
    {
        var config = new Option<string>("--config")
        {
            Description =
                $"The settings. By default {NodeConfig.DefaultPath}; "
                + "where there is none, a trial node runs on a sandbox.",
            HelpName = "FILE",
        };
        var passwordFile = new KeystoreAccess(terminal).PasswordFile;
        var command = new Command("serve", "Run a node.") { config, passwordFile };
        command.SetAction(
            (parsed, cancellation) =>
                parsed.GetValue(config) is null && !Path.Exists(NodeConfig.DefaultPath)
                    ? ServeTrialAsync(terminal, cancellation)
                    : ServeAsync(
                        terminal,
                        parsed.GetValue(config) ?? NodeConfig.DefaultPath,
                        parsed.GetValue(passwordFile),
                        cancellation
                    )
        );
        return command;
    }

    private static async Task ServeAsync(
        Terminal terminal,
        string path,
        string? passwordFile,
        CancellationToken cancellation
    )
    {
        var file = NodeConfig.Load(path);
        var reader = new SettingsReader(path, file, terminal.Variable);
        var (chain, complete) = reader.Check();
        using var keys = new NodeKeys(terminal, path, file, passwordFile);
        var settings = complete(keys.Own, keys.Payers, reader.KnownChain ?? await chain.GetChainIdAsync(cancellation));
        await RunAsync(settings, reader.LogsJson ? null : terminal.Output, cancellation);
    }

    /// <param name="output">Null with JSON logs, where standard output must hold nothing else.</param>
    private static async Task RunAsync(NodeSettings settings, TextWriter? output, CancellationToken cancellation)
    {
        await using var node = await Node.StartAsync(settings, cancellation: cancellation);
        var logger = node.Services.GetRequiredService<ILogger<Node>>();
        settings.Chain.NodeFailed += cause => LogNodeFailed(logger, cause);
        if (output is null)
            LogServing(logger, settings.Identity.Key, settings.Chain, node.PublicUrl);
        else
            output.WriteLine($"Node {settings.Identity.Key} follows {settings.Chain}, and serves {node.PublicUrl}");

        if (await Task.WhenAny(NodeCommands.UntilStoppedAsync(cancellation), node.Failed) == node.Failed)
            throw new CommandException($"This silo has stopped, and must be started again: {await node.Failed}");
    }

    [LoggerMessage(LogLevel.Information, "Node {Key} follows {Chain}, and serves {Url}")]
    private static partial void LogServing(ILogger logger, PublicKey key, RpcClient chain, Uri url);

    [LoggerMessage(LogLevel.Warning, "{Cause}")]
    private static partial void LogNodeFailed(ILogger logger, string cause);

    private static async Task ServeTrialAsync(Terminal terminal, CancellationToken cancellation)
    {
        await using var sandbox = await SandboxServer.StartAsync(new(), cancellation);
        var rpc = new RpcClient(sandbox.Url);

        // A wallet whose policy has no extension deploys the first class.
        var payer = (await new DevChain(rpc).GetAccountsAsync(cancellation))[0];
        await payer.DeclareOnceAsync(AccountClass.First.Sierra, AccountClass.First.Casm, cancellation);
        await using var trial = await Trial.StartAsync(
            rpc,
            settings => settings with { Logging = NodeLogs.Text, GatewayPort = WireFormat.DefaultGatewayPort },
            cancellation: cancellation
        );
        terminal.Output.WriteLine(
            $"""
            There is no {NodeConfig.DefaultPath} here, so this is a trial node, and nothing is kept.
            'guardian init' sets up a real one.
            Chain:     {sandbox.Url}
            Gateway:   {trial.Gateway}
            HTTP API:  {trial.Node.PublicUrl}reference
            API key:   {trial.ApiKey}
            Console:   {trial.Node.PublicUrl}console
            Its key:   {(await trial.Keys.AddAsync(Silo.Access.Role.Operator, "trial")).Key}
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
}
