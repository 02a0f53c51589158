namespace Guardian.Cli;

/// <summary>All that a command knows of its process, so that a test can run it with its own.</summary>
public sealed record Terminal(TextWriter Output, TextWriter Error)
{
    /// <summary>Looks up an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = _ => null;

    /// <summary>Shows a prompt and reads a line without echoing it. Null when nobody is at a keyboard.</summary>
    public Func<string, string>? AskSecret { get; init; }

    internal static Terminal OfProcess() => new(Console.Out, Console.Error)
    {
        Variable = Environment.GetEnvironmentVariable,
        AskSecret = Console.IsInputRedirected ? null : Input.SecretPrompt.Ask,
    };
}
