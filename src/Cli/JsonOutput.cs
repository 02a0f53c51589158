using System.CommandLine;
using System.Text.Json;

namespace Guardian.Cli;

/// <summary>The --json option, under which standard output is one JSON value and nothing else.</summary>
internal static class JsonOutput
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        NewLine = "\n",
    };

    public static Option<bool> CreateOption() =>
        new("--json") { Description = "Print one JSON value and nothing else." };

    /// <summary>Prints a value, with its properties' names in snake case.</summary>
    public static void WriteJson<T>(this Terminal terminal, T value) =>
        terminal.Output.WriteLine(JsonSerializer.Serialize(value, Options));
}
