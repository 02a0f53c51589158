namespace Guardian.Cli;

/// <summary>Ends a command with a message that names the cause and, where there is one, the fix.</summary>
internal sealed class CommandException(string message) : Exception(message);
