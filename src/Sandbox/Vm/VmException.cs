namespace Guardian.Sandbox.Vm;

/// <summary>The program cannot go on. Unlike a panic, no contract can catch this.</summary>
internal sealed class VmException(string message) : Exception(message);
