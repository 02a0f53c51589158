using System.Collections.Concurrent;

namespace Guardian.Support;

/// <summary>
/// One chain of each kind, started when first asked for. As a class or collection fixture it lets tests share what is
/// slow: starting devnet and declaring classes. Such tests run one at a time, and each deploys contracts of its own.
/// </summary>
public sealed class SharedChains : IAsyncDisposable
{
    private readonly ConcurrentDictionary<ChainKind, Lazy<Task<TestChain>>> chains = [];

    internal Task<TestChain> GetAsync(ChainKind kind) =>
        chains.GetOrAdd(kind, _ => new(() => TestChain.StartAsync(kind))).Value;

    public async ValueTask DisposeAsync()
    {
        foreach (var started in chains.Values.Select(chain => chain.Value).Where(task => task.IsCompletedSuccessfully))
            await (await started).DisposeAsync();
    }
}
