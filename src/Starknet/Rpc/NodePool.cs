using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Guardian.Starknet.Rpc;

/// <summary>
/// Starknet nodes of one chain, in order of preference. Requests stay with one node while it is good, so that
/// successive reads agree. A request tries each node once, and again only when one refused it for its rate.
/// </summary>
internal sealed partial class NodePool
{
    private const int MaxCooldownDoublings = 4;

    private static readonly RpcRequest<Felt> ChainIdRequest = new("starknet_chainId", null, json => json.Felt())
    {
        IsUrgent = true,
    };

    private readonly Lock gate = new();
    private readonly PooledNode[] nodes;
    private readonly RpcOptions options;
    private volatile PooledNode current;

    // Boxed, since only a reference is written whole.
    private StrongBox<Felt>? chain;
    private volatile bool chainSeen;

    public NodePool(IReadOnlyList<Uri> urls, RpcOptions options)
    {
        nodes = [.. urls.Select(url => new PooledNode(url, options))];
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
                    ChainIdRequest,
                    node => CheckChainAsync(node, cancellation),
                    verifyChain: false,
                    cancellation
                )
                .ConfigureAwait(false);
        }

        return chain!.Value;
    }

    public Task<(T Result, PooledNode Node)> RequestAsync<T>(RpcRequest<T> request, CancellationToken cancellation) =>
        WithFailoverAsync(request, node => node.RequestAsync(request, cancellation), verifyChain: true, cancellation);

    private async Task<(T, PooledNode)> WithFailoverAsync<T>(
        RpcRequest<T> request,
        Func<PooledNode, Task<T>> ask,
        bool verifyChain,
        CancellationToken cancellation
    )
    {
        var retryUntil = Now + options.RateLimitWait;
        RpcException? doubt = null;
        List<RpcException> failures;
        do
        {
            failures = [];
            await WaitOutThrottlingAsync(cancellation).ConfigureAwait(false);
            foreach (var node in request.Only is { } only ? [only] : InOrder())
            {
                if (node.ThrottledUntil - Now is { Ticks: > 0 } left)
                {
                    failures.Add(
                        node.Transport.Unavailable(
                            request.Method,
                            $"it asked to be left alone for {Math.Ceiling(left.TotalSeconds)} s more."
                        )
                    );
                    continue;
                }

                var wasSent = false;
                try
                {
                    // With one node and no expected chain id, there is nothing to check its id against.
                    if (verifyChain && !node.ChainVerified && (chain is not null || nodes.Length > 1))
                        await CheckChainAsync(node, cancellation).ConfigureAwait(false);
                    wasSent = true;
                    var result = await ask(node).ConfigureAwait(false);
                    RecordSuccess(node);
                    return (result, node);
                }
                catch (RpcException error) when (error is not RpcErrorException { IsNodeFailure: false })
                {
                    RecordFailure(node, error);
                    failures.Add(doubt = error);
                    if (!request.IsRepeatable && wasSent)
                        throw;
                }
                catch (RpcErrorException error)
                    when (error.Code == RpcErrorCode.BlockNotFound && !request.IsAtPreConfirmed)
                {
                    // It is pruned, or a block behind, and good for other requests.
                    failures.Add(error);
                }
                catch (RpcErrorException error)
                {
                    RecordSuccess(node);

                    // The copy that an earlier attempt delivered may be why this one is refused.
                    if (request.SendsTransaction && doubt is not null && !error.MayHaveArrived)
                        throw new NodeUnavailableException($"{doubt.Message} {error.Message}");
                    throw;
                }
            }
        } while (
            Now < retryUntil
            && failures.Any(failure => failure.IsRateLimit)
            && nodes.Min(node => node.ThrottledUntil) < retryUntil
        );

        if (
            failures.Count == 1
            || failures.All(failure => failure is RpcErrorException { Code: RpcErrorCode.BlockNotFound })
        )
            ExceptionDispatchInfo.Throw(failures[0]);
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
            id = await node.RequestAsync(ChainIdRequest, cancellation).ConfigureAwait(false);
        }
        catch (RpcErrorException error) when (nodes.Length > 1 && !error.IsRateLimit)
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
                    ChainIdRequest.Method,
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
            node.ChainVerified &= error.IsRateLimit;
            if (error is NodeUnavailableException { RetryAfter: { } pause })
                node.ThrottledUntil = now + pause;

            // Concurrent requests that fail together count as one failure.
            isNewFailure = now >= node.CooldownUntil;
            if (isNewFailure)
                node.CooldownUntil = now + options.Cooldown * (1 << Math.Min(node.Failures++, MaxCooldownDoublings));

            // A provider's limit is met again and again while catching up.
            if (error.IsRateLimit && (isNewFailure &= now >= node.QuietUntil))
                node.QuietUntil = now + TimeSpan.FromMinutes(10);
        }

        if (isNewFailure)
            NodeFailed?.Invoke(error.Message);
    }
}
