using Guardian.Sandbox;

namespace Guardian.Node.Tests.Releases;

/// <summary>Keeps a chain at one time in the past, so that what was recorded on it never expires there.</summary>
internal sealed class StoppedClock : TimeProvider
{
    public static Task<SandboxServer> StartChainAsync() =>
        SandboxServer.StartAsync(new() { Time = new StoppedClock() });

    public override DateTimeOffset GetUtcNow() => new(2026, 1, 1, 12, 0, 0, TimeSpan.Zero);
}
