using System.CommandLine;
using Guardian.Starknet;

namespace Guardian.Cli.Keys;

/// <summary><c>guardian key</c>: Stark keys in encrypted files. No command prints a private key.</summary>
internal static class KeyCommand
{
    public static Command Create(Terminal terminal)
    {
        var keystores = new KeystoreAccess(terminal);
        var from = new Option<string>("--from")
        {
            Description = "A file that holds the private key in 0x hex. By default a prompt.",
            HelpName = "FILE",
        };
        var import = PrintsKey(
            "import",
            "Encrypt a private key that you have, and print its public key.",
            "The keystore to create.",
            (path, parsed) => keystores.Import(path, parsed.GetValue(from), parsed)
        );
        import.Add(from);
        return new("key", "Create and inspect encrypted keystores, in starkli's format.")
        {
            PrintsKey("new", "Create a key and print its public key.", "The keystore to create.", keystores.Create),
            import,
            PrintsKey("show", "Unlock a keystore and print its public key.", "The keystore. Up to 64 KiB.", Show),
        };

        PublicKey Show(string path, ParseResult parsed)
        {
            using var key = keystores.Open(path, parsed);
            return key.PublicKey;
        }

        Command PrintsKey(string name, string description, string about, Func<string, ParseResult, PublicKey> run)
        {
            var file = new Argument<string>("FILE") { Description = about };
            var json = JsonOutput.CreateOption();
            var command = new Command(name, description) { file, keystores.PasswordFile, json };
            command.SetAction(parsed =>
            {
                var key = run(parsed.GetRequiredValue(file), parsed);
                if (parsed.GetValue(json))
                    terminal.WriteJson(new { PublicKey = key });
                else
                    terminal.Output.WriteLine(key);
            });
            return command;
        }
    }
}
