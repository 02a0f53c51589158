namespace Guardian.Bench;

/// <summary>A benchmark cannot run, or did not do the work that it timed. The message says why, in one line.</summary>
internal class BenchException(string message) : Exception(message);

/// <summary>A program or data that a benchmark needs is not installed.</summary>
internal sealed class MissingPrerequisiteException(string message) : BenchException(message);
