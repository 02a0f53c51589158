using Guardian.Protocol.Input;

namespace Guardian.Silo.Settings;

/// <summary>A node's secrets: each in a variable NAME, or in the file that NAME_FILE names.</summary>
internal sealed class NodeSecrets(string configPath, Func<string, string?> variable)
{
    private const int MaxBytes = 64 << 10;

    public string? Find(string name) =>
        (variable(name), variable($"{name}_FILE")) switch
        {
            ({ Length: > 0 }, { Length: > 0 }) => throw new InputException($"Set {name} or {name}_FILE, not both."),
            (_, { Length: > 0 } file) => Read(name, file),
            ({ Length: > 0 } value, _) => value,
            _ => null,
        };

    public string Needed(string name, string because) =>
        Find(name) ?? throw new InputException($"{configPath}: {because}, so the variable {name} is needed.");

    private static string Read(string name, string file)
    {
        try
        {
            return UserFile.ReadText(file, MaxBytes);
        }
        catch (InputException error)
        {
            // The secret itself may have been put where its file's name belongs.
            throw new InputException(error.Message.Replace(file, $"The file that {name}_FILE names"));
        }
    }
}
