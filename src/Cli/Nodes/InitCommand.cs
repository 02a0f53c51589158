using System.CommandLine;
using Guardian.Cli.Keys;
using Guardian.Silo.Settings;
using Guardian.Starknet;

namespace Guardian.Cli.Nodes;

/// <summary><c>guardian init</c>: a node's settings and its key.</summary>
internal static class InitCommand
{
    private const string KeyFile = "node.key.json";

    public static Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("FOLDER")
        {
            Description = "Where to write them.",
            DefaultValueFactory = _ => ".",
        };
        var rpc = new Option<string[]>("--rpc")
        {
            Description = "Your own Starknet node; repeat it for spares. Without it, the node reads STARKNET_RPC.",
            HelpName = "URL",
        };
        var relayer = new Option<string>("--relayer")
        {
            Description = "A funded account that pays the node's fees.",
            HelpName = "ADDRESS",
            Required = true,
        };
        var relayerKeystore = new Option<string>("--relayer-keystore")
        {
            Description = "That account's key.",
            HelpName = "FILE",
            Required = true,
        };
        var publicUrl = new Option<string>("--public-url")
        {
            Description = "Where users and peers reach the node.",
            HelpName = "URL",
        };
        var (keystores, json) = (new KeystoreAccess(terminal), JsonOutput.CreateOption());
        var command = new Command("init", "Write a node's settings and an encrypted keystore with its key.")
        {
            folder,
            rpc,
            relayer,
            relayerKeystore,
            publicUrl,
            keystores.PasswordFile,
            json,
        };
        command.SetAction(parsed =>
        {
            var path = Path.Combine(parsed.GetRequiredValue(folder), NodeConfig.DefaultPath);
            if (Path.Exists(path))
                throw new CommandException($"{path} exists already, and is never overwritten.");
            if (!Address.TryParse(parsed.GetRequiredValue(relayer).Trim(), out var payer))
                throw new CommandException("--relayer must be an address in 0x hex.");
            if (!File.Exists(parsed.GetRequiredValue(relayerKeystore)))
                throw new CommandException($"{parsed.GetRequiredValue(relayerKeystore)} does not exist.");

            var payerKeystore = Path.GetFullPath(parsed.GetRequiredValue(relayerKeystore));
            var config = new NodeConfig(KeyFile, [new(payer.ToString(), payerKeystore)])
            {
                Rpc = parsed.GetValue(rpc) is [_, ..] urls ? [.. urls.Select(url => url.Trim())] : null,
                PublicUrl = parsed.GetValue(publicUrl)?.Trim(),
            };
            new SettingsReader(path, config, terminal.Variable).Check();

            Directory.CreateDirectory(parsed.GetRequiredValue(folder));
            var key = keystores.Create(NodeConfig.Beside(path, KeyFile), parsed);
            File.WriteAllText(path, config.ToJson());
            if (parsed.GetValue(json))
            {
                terminal.WriteJson(new { PublicKey = key, Config = Path.GetFullPath(path) });
                return;
            }

            terminal.Output.WriteLine(
                $"""
                Wrote {path} and {KeyFile}. Back up the keystore and its password: no other copy of the key exists.
                The node's public key, for users' accounts and other operators' peers, is
                {key}
                Next, add your peers and mail server to the settings, and run: guardian serve --config {path}
                """
            );
        });
        return command;
    }
}
