using System.CommandLine;

namespace Guardian.Cli.Input;

/// <summary>Options whose text is read when the command runs, since its meaning may depend on the chain.</summary>
internal static class Flags
{
    public static Option<string> Text(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    public static Option<string[]> Repeatable(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    /// <summary>The option's value, or null when it was not given. A refusal names the option.</summary>
    public static T? Read<T>(this ParseResult parsed, Option<string> option, Func<string, T> parse)
        where T : struct => parsed.GetValue(option) is { } text ? Read(option.Name, text, parse) : null;

    public static T Read<T>(string source, string text, Func<string, T> parse)
    {
        try
        {
            return parse(text.Trim());
        }
        catch (FormatException error)
        {
            throw new CommandException($"{source}: {error.Message}");
        }
    }

    /// <summary>An environment variable, unless it is blank.</summary>
    public static string? NonBlankVariable(this Terminal terminal, string name) =>
        terminal.Variable(name)?.Trim() is { Length: > 0 } value ? value : null;
}
