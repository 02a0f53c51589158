using System.CommandLine;
using System.Security.Cryptography;
using Guardian.Cli.Input;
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
    public Option<string> PasswordFile { get; } = new("--password-file")
    {
        Description = "A file whose one line is the password; white space around it is dropped. "
            + $"By default {Variable}, or else a prompt.",
        HelpName = "FILE",
    };

    public PrivateKey Open(string path, ParseResult parsed)
    {
        var keystore = UserFile.Parse(path, Keystore.Parse, MaxFileBytes);
        try
        {
            return keystore.Decrypt(GivenPassword(parsed) ?? Ask($"Password for {path}: "));
        }
        catch (CryptographicException error)
        {
            throw new CommandException($"{path}: {error.Message}");
        }
    }

    public PublicKey Create(string path, ParseResult parsed)
    {
        // Saving refuses to overwrite too. These checks spare someone typing a password in vain.
        if (string.IsNullOrWhiteSpace(path))
            throw new CommandException("A file's name is empty.");
        if (Path.Exists(path))
            throw new CommandException($"{path} exists already, and is never overwritten. Choose another name.");
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new CommandException($"The folder for {path} does not exist.");

        var password = GivenPassword(parsed) ?? AskTwice();
        if (password.Length == 0)
            throw new CommandException("The password is empty, which would leave the key unprotected.");

        using var key = PrivateKey.Generate();
        Keystore.Encrypt(key, password).Save(path);
        return key.PublicKey;
    }

    private string? GivenPassword(ParseResult parsed)
    {
        if (parsed.GetValue(PasswordFile) is not { } path)
            return terminal.Variable(Variable);

        var password = UserFile.ReadText(path, MaxFileBytes);
        return password.Contains('\n')
            ? throw new CommandException($"{path} has more than one line, and should hold only the password.")
            : password;
    }

    private string AskTwice()
    {
        var password = Ask("New password: ");
        return password == Ask("The same again: ") ? password : throw new CommandException("The two passwords differ.");
    }

    private string Ask(string prompt) => terminal.AskSecret?.Invoke(prompt)
        ?? throw new CommandException(
            $"No password was given, and there is no terminal to ask at. Use --password-file or {Variable}.");
}
