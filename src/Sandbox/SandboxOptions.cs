namespace Guardian.Sandbox;

/// <summary>How to start a <see cref="SandboxServer"/>.</summary>
internal sealed record SandboxOptions
{
    /// <summary>The loopback port to listen on. Zero takes any free one.</summary>
    public int Port { get; init; }

    /// <summary>
    /// Classes that may be declared, besides Guardian's own. A declaration carries only Sierra, and the sandbox cannot
    /// compile it, so it has to be given the CASM beforehand.
    /// </summary>
    public IReadOnlyList<ContractArtifact> Classes { get; init; } = [];

    /// <summary>The clock that blocks take their time from.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;
}
