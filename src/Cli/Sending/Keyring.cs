using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Keys;
using Guardian.Starknet;

namespace Guardian.Cli.Sending;

/// <summary>The keystores of one run. Each is unlocked once, when it is first needed, and cleared at the end.</summary>
internal sealed class Keyring(Terminal terminal, ChainFlags flags, ParseResult parsed) : IDisposable
{
    private readonly KeystoreAccess keystores = new(terminal);
    private readonly Dictionary<string, PrivateKey> unlocked = [];

    /// <summary>The keys that sign for an account, or for one yet to be deployed.</summary>
    public List<(string Path, PrivateKey Key)> For(Address? account)
    {
        var paths = parsed.GetValue(flags.Keystore) ?? [];

        // As in starkli, the environment's keystore belongs to the environment's account.
        bool IsForAnotherAccount() =>
            account is not null
            && AccountFile.FromEnvironment(terminal, ChainFlags.AccountVariable) is { } named
            && named != account;

        if (
            paths.Length == 0
            && terminal.NonBlankVariable(ChainFlags.KeystoreVariable) is { } path
            && !IsForAnotherAccount()
        )
            paths = [path];

        var passwords = parsed.GetValue(flags.PasswordFile) ?? [];
        if (passwords.Length > 1 && passwords.Length != paths.Length)
            throw new CommandException("Give --password-file once for all keystores, or once for each --keystore.");
        return [.. paths.Select((file, i) => (file, Open(file, PasswordFile(i))))];

        string? PasswordFile(int index) => passwords.Length > 1 ? passwords[index] : passwords.SingleOrDefault();
    }

    public PrivateKey Open(string path, string? passwordFile)
    {
        if (!unlocked.TryGetValue(path, out var key))
            unlocked[path] = key = keystores.Open(path, passwordFile, oneOfSeveral: true);
        return key;
    }

    public void Dispose()
    {
        foreach (var key in unlocked.Values)
            key.Dispose();
    }
}
