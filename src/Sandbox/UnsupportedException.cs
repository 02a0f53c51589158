namespace Guardian.Sandbox;

/// <summary>
/// Starknet has this and the sandbox does not. The whole request is refused, since a revert would pass for something
/// that the contract did.
/// </summary>
internal sealed class UnsupportedException(string what) : Exception($"The sandbox does not implement {what}.");
