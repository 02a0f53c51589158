using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Text.Json.Nodes;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Rpc;

/// <summary>
/// Starknet nodes of one chain, in order of preference. Requests stay with one node while it is good, so that
/// successive reads agree, and each request tries each node once at most.
/// </summary>
internal sealed partial class NodePool
{
    private const string ChainIdMethod = "starknet_chainId";
    private const int MaxCooldownDoublings = 4;

    private readonly Lock gate = new();
    private readonly PooledNode[] nodes;
    private readonly RpcOptions options;
    private volatile PooledNode current;

    // Boxed, since only a reference is written whole.
    private StrongBox<Felt>? chain;
    private volatile bool chainSeen;

    public NodePool(IReadOnlyList<Uri> urls, RpcOptions options)
    {
        nodes = [.. urls.Select(url => new PooledNode(new(url, options)))];
        (this.options, current) = (options, nodes[0]);
        chain = options.ChainId is { } given ? new(given) : null;
    }

    public event Action<string>? NodeFailed;

    public NodeUrl Url => current.Transport.Url;

    private DateTimeOffset Now => options.Clock.GetUtcNow();

    /// <summary>A given id is returned only once a node has confirmed it, so that a wrong setting shows here.</summary>
    public async Task<Felt> GetChainIdAsync(CancellationToken cancellation)
    {
        if (!chainSeen)
        {
            await WithFailoverAsync(
                    ChainIdMethod,
                    node => CheckChainAsync(node, cancellation),
                    () => true,
                    cancellation
                )
                .ConfigureAwait(false);
        }

        return chain!.Value;
    }

    public Task<(T Result, PooledNode Node)> RequestAsync<T>(
        string method,
        JsonNode? parameters,
        Func<JsonField, T> read,
        CancellationToken cancellation,
        Scan<T>? scan = null
    )
    {
        // Starknet's own methods are safe to repeat, since a transaction runs at most once. Others, such as a mint, are
        // not.
        var mayRetry = true;
        return WithFailoverAsync(method, AskAsync, () => mayRetry, cancellation);

        async Task<T> AskAsync(PooledNode node)
        {
            // With one node and no expected chain id, there is nothing to check its id against.
            if (!node.ChainVerified && (chain is not null || nodes.Length > 1))
                await CheckChainAsync(node, cancellation).ConfigureAwait(false);

            // A JSON node has one parent, so each request needs its own.
            var own = nodes.Length > 1 ? parameters?.DeepClone() : parameters;
            mayRetry = method.StartsWith("starknet_", StringComparison.Ordinal);
            return await node.Transport.RequestAsync(method, own, read, cancellation, scan).ConfigureAwait(false);
        }
    }

    /// <summary>Providers report their own trouble, such as a spent quota, in JSON-RPC's range for servers.</summary>
    private static bool IsNodeFailure(RpcException error) =>
        error is not RpcErrorException refusal
        || refusal.Code is RpcErrorCode.InternalError
        || (int)refusal.Code is >= -32099 and <= -32000;

    private async Task<(T, PooledNode)> WithFailoverAsync<T>(
        string method,
        Func<PooledNode, Task<T>> ask,
        Func<bool> mayRetry,
        CancellationToken cancellation
    )
    {
        await WaitOutThrottlingAsync(cancellation).ConfigureAwait(false);
        List<RpcException> failures = [];
        foreach (var node in InOrder())
        {
            if (node.ThrottledUntil - Now is { Ticks: > 0 } left)
            {
                failures.Add(
                    node.Transport.Unavailable(
                        method,
                        $"it asked to be left alone for {Math.Ceiling(left.TotalSeconds)} s more."
                    )
                );
                continue;
            }

            try
            {
                var result = await ask(node).ConfigureAwait(false);
                RecordSuccess(node);
                return (result, node);
            }
            catch (RpcException error) when (IsNodeFailure(error))
            {
                RecordFailure(node, error);
                failures.Add(error);
                if (!mayRetry())
                    break;
            }
            catch (RpcErrorException)
            {
                RecordSuccess(node);
                throw;
            }
        }

        if (failures is [var only])
            ExceptionDispatchInfo.Throw(only);
        throw new NodeUnavailableException(string.Join(' ', failures.Select(failure => failure.Message)));
    }

    private async Task WaitOutThrottlingAsync(CancellationToken cancellation)
    {
        // A timer may fire a moment early, hence the loop.
        var latest = Now + options.Timeout;
        while (
            nodes.Min(node => node.ThrottledUntil) is var free && free <= latest && free - Now is { Ticks: > 0 } left
        )
        {
            await Task.Delay(left + TimeSpan.FromMilliseconds(1), options.Clock, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>Nodes that lag or have failed are tried last, since a stale answer is better than none.</summary>
    private PooledNode[] InOrder()
    {
        if (nodes.Length == 1)
            return nodes;
        lock (gate)
        {
            var now = Now;
            return [.. nodes.OrderBy(node => (!node.IsCooledDown(now), node.Lags, node != current))];
        }
    }

    private async Task<Felt> CheckChainAsync(PooledNode node, CancellationToken cancellation)
    {
        Felt id;
        try
        {
            id = await node
                .Transport.RequestAsync(ChainIdMethod, null, json => json.Felt(), cancellation)
                .ConfigureAwait(false);
        }
        catch (RpcErrorException error) when (nodes.Length > 1)
        {
            throw new NodeUnavailableException(error.Message);
        }

        lock (gate)
        {
            chain ??= new(id);
            node.ChainVerified = id == chain.Value;
            if (!node.ChainVerified)
            {
                throw node.Transport.Unavailable(
                    ChainIdMethod,
                    $"it is on the chain {Name(id)}, not {Name(chain.Value)}."
                );
            }

            chainSeen = true;
            return id;
        }

        static string Name(Felt id) =>
            id == ChainIds.Mainnet ? "SN_MAIN"
            : id == ChainIds.Sepolia ? "SN_SEPOLIA"
            : id.ToString();
    }

    private void RecordSuccess(PooledNode node)
    {
        lock (gate)
        {
            if (!current.IsHealthy(Now))
                current = node;
            if (node.ChainVerified || nodes.Length == 1)
                (node.Failures, node.CooldownUntil) = (0, default);
        }

        CheckLagWhenDue();
    }

    private void RecordFailure(PooledNode node, RpcException error)
    {
        bool isNewFailure;
        lock (gate)
        {
            // Its chain id is checked again, since another node may come up at the same URL.
            var now = Now;
            node.ChainVerified = false;
            if (error is NodeUnavailableException { RetryAfter: { } pause })
                node.ThrottledUntil = now + pause;

            // Concurrent requests that fail together count as one failure.
            isNewFailure = now >= node.CooldownUntil;
            if (isNewFailure)
                node.CooldownUntil = now + options.Cooldown * (1 << Math.Min(node.Failures++, MaxCooldownDoublings));
        }

        if (isNewFailure)
            NodeFailed?.Invoke(error.Message);
    }
}
