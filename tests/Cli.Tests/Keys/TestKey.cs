using Guardian.Starknet;

namespace Guardian.Cli.Tests.Keys;

/// <summary>A key in a keystore of one PBKDF2 round, with a password of its own in a file beside it.</summary>
internal sealed record TestKey(PrivateKey Secret, string Keystore, string PasswordFile)
{
    public string Public => Secret.PublicKey.ToString();

    public string[] Flags => ["--keystore", Keystore, "--password-file", PasswordFile];

    public static TestKey Create(Shell shell, string name, PrivateKey? key = null)
    {
        key ??= PrivateKey.Generate();
        var keystore = shell.Save($"{name}.json", QuickKeystore.Json(key, name));
        return new(key, keystore, shell.Save($"{name}.password", name));
    }
}
