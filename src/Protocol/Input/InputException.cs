namespace Guardian.Protocol.Input;

/// <summary>
/// A file, a setting or a request of the user's that cannot be used. The message is complete: it names the source, the
/// cause and, where there is one, the fix. A <see cref="FormatException"/> leaves naming the source to its caller.
/// </summary>
internal sealed class InputException(string message) : Exception(message);
