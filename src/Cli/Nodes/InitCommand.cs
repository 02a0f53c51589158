using System.CommandLine;
using Guardian.Cli.Keys;
using Guardian.Silo.Channels.Email;
using Guardian.Silo.Settings;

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
        var (flags, keystores, json) = (
            new InitFlags(terminal),
            new KeystoreAccess(terminal),
            JsonOutput.CreateOption()
        );
        var command = new Command(
            "init",
            "Write a node's settings and its key. Without --relayer, asks for what a node needs."
        )
        {
            folder,
        };
        foreach (var option in flags.All.Concat([keystores.PasswordFile, json]))
            command.Add(option);
        command.SetAction(parsed =>
        {
            var path = Path.Combine(parsed.GetRequiredValue(folder), NodeConfig.DefaultPath);
            if (Path.Exists(path))
                throw new CommandException($"{path} exists already, and is never overwritten.");
            var config = flags.Read(parsed, KeyFile);

            // The mail password is needed only once the node runs.
            var mail = config.Channels.OfType<EmailSection>().SingleOrDefault();
            var withoutLogin = mail is null ? config : config with { Channels = [mail with { User = null }] };
            new SettingsReader(path, withoutLogin, terminal.Variable).Check();
            string[] warnings = mail switch
            {
                null => [$"This node has no channel, so it can warn no user. Set email or webhooks in {path}."],
                { User: not null } => ["The node needs the mail password in GUARDIAN_SMTP_PASSWORD."],
                _ => [],
            };

            Directory.CreateDirectory(parsed.GetRequiredValue(folder));
            var key = keystores.Create(NodeConfig.Beside(path, KeyFile), parsed);
            File.WriteAllText(path, config.ToJson());
            if (parsed.GetValue(json))
            {
                terminal.WriteJson(
                    new
                    {
                        PublicKey = key,
                        Config = Path.GetFullPath(path),
                        Warnings = warnings,
                    }
                );
                return;
            }

            terminal.Output.WriteLine(
                $"""
                Wrote {path} and {KeyFile}. Back up the keystore and its password: no other copy of the key exists.
                The node's public key, for users' accounts and other operators' peers, is
                {key}
                Next, run 'guardian serve --config {path}', then 'guardian peer add URL' and 'guardian doctor'.
                """
            );
            foreach (var warning in warnings)
                terminal.Error.WriteLine($"Warning: {warning}");
        });
        return command;
    }
}
