using static System.Globalization.UnicodeCategory;

namespace Guardian.Cli;

/// <summary>All that a command knows of its process, so that a test can run it with its own.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Error)
{
    /// <summary>Looks up an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = _ => null;

    /// <summary>Shows a prompt and reads a line without echoing it. Null when nobody is at a keyboard.</summary>
    public Func<string, string>? AskSecret { get; init; }

    /// <summary>Shows a question and reads the reply. Null when nobody is at a keyboard.</summary>
    public Func<string, string?>? Ask { get; init; }

    internal static Terminal OfProcess() =>
        new(Console.Out, Console.Error)
        {
            Variable = Environment.GetEnvironmentVariable,
            AskSecret = Console.IsInputRedirected ? null : Input.SecretPrompt.Ask,
            Ask = Console.IsInputRedirected ? null : AskAtConsole,
        };

    /// <summary>
    /// Text from a file or a Starknet node must not start a line, move the cursor or reverse the text's direction.
    /// </summary>
    internal static string Sanitize(string text) =>
        string.Concat(
            text.Select(c =>
                char.GetUnicodeCategory(c) is Control or Format or LineSeparator or ParagraphSeparator ? ' ' : c
            )
        );

    /// <summary>Prints lines for people on standard output.</summary>
    internal void Print(params IEnumerable<string> lines)
    {
        foreach (var line in lines)
            Output.WriteLine(Sanitize(line));
    }

    private static string? AskAtConsole(string question)
    {
        Console.Error.Write(question);
        return Console.ReadLine();
    }
}
