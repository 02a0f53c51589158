namespace Guardian.Starknet.Rpc;

/// <summary>One node, and what its pool has learnt of it. The pool's lock guards every setter.</summary>
internal sealed class PooledNode(RpcTransport transport)
{
    public RpcTransport Transport => transport;

    /// <summary>Whether it has named the right chain since it last failed.</summary>
    public bool OnChain { get; set; }

    public bool Lags { get; set; }

    /// <summary>Since it last served a caller.</summary>
    public int Failures { get; set; }

    /// <summary>Until then it is asked only when every other node has failed.</summary>
    public DateTimeOffset RestsUntil { get; set; }

    /// <summary>Until then it is not asked at all, as its Retry-After demanded.</summary>
    public DateTimeOffset ThrottledUntil { get; set; }

    public bool IsRested(DateTimeOffset now) => now >= RestsUntil && now >= ThrottledUntil;

    public bool IsGood(DateTimeOffset now) => IsRested(now) && !Lags;
}
