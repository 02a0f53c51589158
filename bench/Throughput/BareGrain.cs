using System.Security.Cryptography;
using Guardian.Grains;

namespace Guardian.Bench.Throughput;

[Alias("bare")]
internal interface IBareGrain : IGrainWithStringKey
{
    [Alias("write")]
    Task WriteAsync();

    [Alias("deactivate")]
    Task DeactivateAsync();
}

/// <summary>The least that a durable grain can do: it writes 1 KiB.</summary>
[GrainType("bare")]
internal sealed class BareGrain([PersistentState("bare")] IPersistentState<Stored<string>> storage) : Grain, IBareGrain
{
    public Task WriteAsync()
    {
        storage.State = new() { Value = Convert.ToHexString(RandomNumberGenerator.GetBytes(500)) };
        return storage.WriteStateAsync();
    }

    public Task DeactivateAsync()
    {
        DeactivateOnIdle();
        return Task.CompletedTask;
    }
}
