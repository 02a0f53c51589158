using System.CommandLine;
using System.Security.Cryptography;
using Guardian.Protocol.Input;
using Guardian.Starknet;
using Guardian.Starknet.Keys;

namespace Guardian.Cli.Keys;

/// <summary>
/// Opens and creates keystores for any command. The password comes from a file, the environment or a prompt, in that
/// order, and never from an argument, which other users and the shell's history can read.
/// </summary>
internal sealed class KeystoreAccess(Terminal terminal)
{
    private const string Variable = "STARKNET_KEYSTORE_PASSWORD";
    private const int MaxFileBytes = 64 << 10;

    /// <summary>The option that a command adds in order to use this.</summary>
    public Option<string> PasswordFile { get; } =
        new("--password-file")
        {
            Description = $"A file whose one line is the password. By default {Variable}, or else a prompt.",
            HelpName = "FILE",
        };

    public PrivateKey Open(string path, ParseResult parsed) =>
        Open(path, parsed.GetValue(PasswordFile), oneOfSeveral: false);

    /// <param name="oneOfSeveral">The environment's password may be another keystore's, so a prompt follows it.</param>
    public PrivateKey Open(string path, string? passwordFile, bool oneOfSeveral)
    {
        var keystore = UserFile.Parse(path, Keystore.Parse, MaxFileBytes);
        var given = new Queue<string>(GivenPasswords(passwordFile));
        var mayAsk = oneOfSeveral && passwordFile is null && given.Count > 0 && terminal.AskSecret is not null;
        while (true)
        {
            try
            {
                return keystore.Decrypt(
                    given.TryDequeue(out var next) ? next : Ask($"Password for {Terminal.Sanitize(path)}: ")
                );
            }
            catch (CryptographicException) when (given.Count > 0 || mayAsk)
            {
                mayAsk = false;
            }
            catch (CryptographicException error)
            {
                throw new CommandException($"{path}: {error.Message}");
            }
        }
    }

    public PublicKey Create(string path, ParseResult parsed) => Save(path, parsed, PrivateKey.Generate);

    /// <summary>Encrypts a key that exists already, read from a file or else at a prompt.</summary>
    public PublicKey Import(string path, string? source, ParseResult parsed) => Save(path, parsed, () =>
        {
            var text = source is not null
                ? UserFile.ReadText(source, MaxFileBytes)
                : terminal.AskSecret?.Invoke("Private key: ").Trim()
                    ?? throw new CommandException("There is no terminal to ask for the private key at. Use --from.");
            return text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) && PrivateKey.TryParse(text, out var key)
                ? key
                : throw new CommandException($"{source ?? "That"} is not a Stark private key in 0x hex.");
        });

    private PublicKey Save(string path, ParseResult parsed, Func<PrivateKey> obtain)
    {
        // Saving refuses to overwrite too. These checks spare someone typing a password in vain.
        if (string.IsNullOrWhiteSpace(path))
            throw new CommandException("A file's name is empty.");
        if (Path.Exists(path))
            throw new CommandException($"{path} exists already, and is never overwritten. Choose another name.");
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new CommandException($"The folder for {path} does not exist.");

        using var key = obtain();
        var password = GivenPasswords(parsed.GetValue(PasswordFile)).FirstOrDefault() ?? AskTwice();
        if (password.Length == 0)
            throw new CommandException("The password is empty, which would leave the key unprotected.");

        Keystore.Encrypt(key, password).Save(path);
        return key.PublicKey;
    }

    /// <summary>Spaces around a file's line are usually strays, so it is tried without them first.</summary>
    private string[] GivenPasswords(string? path)
    {
        if (path is null)
            return terminal.Variable(Variable) is { } password ? [password] : [];

        var line = UserFile.ReadVerbatim(path, MaxFileBytes);
        return line.Trim().Contains('\n')
            ? throw new CommandException($"{path} has more than one line, and should hold only the password.")
            : [.. new[] { line.Trim(), line }.Distinct()];
    }

    private string AskTwice()
    {
        var password = Ask("New password: ");
        return password == Ask("The same again: ") ? password : throw new CommandException("The two passwords differ.");
    }

    private string Ask(string prompt) =>
        terminal.AskSecret?.Invoke(prompt)
        ?? throw new CommandException(
            $"No password was given, and there is no terminal to ask at. Use --password-file or {Variable}."
        );
}
