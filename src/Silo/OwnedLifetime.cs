using Microsoft.Extensions.Hosting;

namespace Guardian.Silo;

/// <summary>Leaves Ctrl+C to whoever started the host.</summary>
internal sealed class OwnedLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
