using System.Text;

namespace Guardian.Cli.Input;

/// <summary>Reads a secret from the keyboard. The prompt goes to standard error, which keeps --json clean.</summary>
internal static class SecretPrompt
{
    public static string Ask(string prompt)
    {
        // Asking for a key turns echo off, and that must happen before the prompt invites typing.
        _ = Console.KeyAvailable;
        Console.Error.Write(prompt);

        var typed = new StringBuilder();
        while (Console.ReadKey(intercept: true) is { Key: not ConsoleKey.Enter } key)
        {
            if (key.Key == ConsoleKey.Backspace && typed.Length > 0)
                typed.Length -= char.IsLowSurrogate(typed[^1]) && typed.Length > 1 ? 2 : 1;
            else if (key.KeyChar == '\u0015') // Ctrl+U
                typed.Clear();
            else if (key.KeyChar == '\u0004') // Ctrl+D
                throw new OperationCanceledException();
            else if (key.KeyChar == '\t' || !char.IsControl(key.KeyChar))
                typed.Append(key.KeyChar);
        }

        Console.Error.WriteLine();
        return typed.ToString();
    }
}
