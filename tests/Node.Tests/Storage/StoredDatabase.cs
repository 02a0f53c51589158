namespace Guardian.Node.Tests.Storage;

/// <summary>What a database in tests/releases is known to hold. Its keys were made for it, and open nothing else.</summary>
/// <param name="Robbed">Has an open incident, a reminder, and <paramref name="Undelivered"/> in its outbox.</param>
internal sealed record StoredDatabase(
    DateTimeOffset WrittenAt,
    string ApiKey,
    IReadOnlyList<Address> Accounts,
    Address Robbed,
    string Undelivered
)
{
    public const string FileName = "contents.json";

    public static string Root { get; } = Releases.Release.Root;

    public static string ThisVersion => Releases.Release.ThisVersion;

    public static string Folder(string version, DatabaseKind kind) => Path.Combine(Root, version, $"{kind}");
}
