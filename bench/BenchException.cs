namespace Guardian.Bench;

/// <summary>A benchmark cannot run. The message says why, in one line.</summary>
internal sealed class BenchException(string message) : Exception(message);
