namespace Guardian.Starknet.Rpc;

/// <summary>One Starknet node, and what its pool has learnt of it. The pool's lock guards every setter.</summary>
internal sealed class PooledNode(Uri url, RpcOptions options)
{
    private static readonly TimeSpan PreConfirmedRetry = TimeSpan.FromSeconds(10);

    private readonly RequestPacer pacer = new(options.Clock);
    private long noPreConfirmedUntilTicks;

    public RpcTransport Transport { get; } = new(url, options);

    /// <summary>Whether it has reported the right chain id since it last failed.</summary>
    public bool ChainVerified { get; set; }

    public bool Lags { get; set; }

    /// <summary>How often it has failed since its last success.</summary>
    public int Failures { get; set; }

    /// <summary>Until then it is asked only when every other node has failed.</summary>
    public DateTimeOffset CooldownUntil { get; set; }

    /// <summary>Until then its rate limit is not reported again.</summary>
    public DateTimeOffset QuietUntil { get; set; }

    /// <summary>Until then it is not asked at all, as its Retry-After demanded.</summary>
    public DateTimeOffset ThrottledUntil { get; set; }

    public bool IsCooledDown(DateTimeOffset now) => now >= CooldownUntil && now >= ThrottledUntil;

    public bool IsHealthy(DateTimeOffset now) => IsCooledDown(now) && !Lags;

    /// <summary>
    /// Asks this node. If it has no pre-confirmed block, as when Pathfinder is behind, state is read at the latest one,
    /// and the block itself is "not found".
    /// </summary>
    public async Task<T> RequestAsync<T>(RpcRequest<T> request, CancellationToken cancellation)
    {
        if (!request.IsAtPreConfirmed)
            return await SendAsync(request, cancellation).ConfigureAwait(false);

        if (options.Clock.GetUtcNow().UtcTicks >= Interlocked.Read(ref noPreConfirmedUntilTicks))
        {
            try
            {
                return await SendAsync(request, cancellation).ConfigureAwait(false);
            }
            catch (RpcErrorException error)
                when (error.Code is RpcErrorCode.BlockNotFound or RpcErrorCode.InternalError)
            {
                Interlocked.Exchange(
                    ref noPreConfirmedUntilTicks,
                    (options.Clock.GetUtcNow() + PreConfirmedRetry).UtcTicks
                );
            }
        }

        return request.ReadsBlock
            ? throw new RpcErrorException(
                $"The node at {Transport.Url} has no pre-confirmed block.",
                RpcErrorCode.BlockNotFound,
                null
            )
            : await SendAsync(request.AtLatest(), cancellation).ConfigureAwait(false);
    }

    private async Task<T> SendAsync<T>(RpcRequest<T> request, CancellationToken cancellation)
    {
        await WaitForTurnAsync(request, cancellation).ConfigureAwait(false);
        var startedAt = options.Clock.GetUtcNow();
        try
        {
            var result = await Transport.RequestAsync(request, cancellation).ConfigureAwait(false);
            pacer.RecordSuccess();
            return result;
        }
        catch (RpcException error) when (error.IsRateLimit)
        {
            pacer.RecordRefusal(startedAt);
            throw;
        }
    }

    private async Task WaitForTurnAsync<T>(RpcRequest<T> request, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(options.Timeout);
        try
        {
            await pacer.WaitAsync(request.IsUrgent, deadline.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw Transport.Unavailable(request.Method, "it allows fewer requests than are waiting.");
        }
    }
}
