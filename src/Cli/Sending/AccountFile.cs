using Guardian.Cli.Input;
using Guardian.Protocol.Input;
using Guardian.Starknet;

namespace Guardian.Cli.Sending;

/// <summary>An account as the user names it: by its address, or by the file that starkli keeps for it.</summary>
internal static class AccountFile
{
    private const int MaxBytes = 64 << 10;

    public static Address Resolve(string text) =>
        text.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
        && !text.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
            ? Identifiers.Address(text)
            : UserFile.Parse(text, Read, MaxBytes);

    public static Address? FromEnvironment(Terminal terminal, string variable) =>
        terminal.NonBlankVariable(variable) is { } text ? Flags.Read(variable, text, Resolve) : null;

    private static Address Read(ReadOnlySpan<byte> utf8)
    {
        var deployment = Member(UserJson.Parse(utf8), "DEPLOYMENT")
            ?? throw new FormatException("It is not a starkli account file, which has a 'deployment'.");
        return Member(deployment, "ADDRESS")?.Read(Identifiers.Address)
            ?? throw new FormatException("It holds no address, so its account has not been deployed yet.");
    }

    // Other keys are starkli's, and are ignored.
    private static UserJson? Member(UserJson json, string name) =>
        json.Entries().Where(entry => Spelling.Fold(entry.Key) == name).ToList() switch
        {
            [] => null,
            [var only] => only.Value,
            [var first, ..] => throw json.Error($"The key '{first.Key}' is given twice."),
        };
}
