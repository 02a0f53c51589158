using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Guardian.Cli;

/// <summary>The --json option, under which standard output is one JSON value and nothing else.</summary>
internal static class JsonOutput
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        NewLine = "\n",
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    public static Option<bool> CreateOption() =>
        new("--json") { Description = "Print one JSON value and nothing else." };

    /// <summary>Prints a value, with its properties' names in snake case.</summary>
    public static void WriteJson<T>(this Terminal terminal, T value) =>
        terminal.Output.WriteLine(JsonSerializer.Serialize(value, Options));

    /// <summary>Prints a command's result: as the value under --json, else as the lines.</summary>
    public static void Report<T>(this Terminal terminal, bool json, T value, params IEnumerable<string> lines)
    {
        if (json)
            terminal.WriteJson(value);
        else
            terminal.Print(lines);
    }
}
