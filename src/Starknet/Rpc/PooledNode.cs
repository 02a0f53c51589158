namespace Guardian.Starknet.Rpc;

/// <summary>One Starknet node, and what its pool has learnt of it. The pool's lock guards every setter.</summary>
internal sealed class PooledNode(RpcTransport transport)
{
    public RpcTransport Transport => transport;

    /// <summary>Whether it has reported the right chain id since it last failed.</summary>
    public bool ChainVerified { get; set; }

    public bool Lags { get; set; }

    /// <summary>How often it has failed since its last success.</summary>
    public int Failures { get; set; }

    /// <summary>Until then it is asked only when every other node has failed.</summary>
    public DateTimeOffset CooldownUntil { get; set; }

    /// <summary>Until then it is not asked at all, as its Retry-After demanded.</summary>
    public DateTimeOffset ThrottledUntil { get; set; }

    public bool IsCooledDown(DateTimeOffset now) => now >= CooldownUntil && now >= ThrottledUntil;

    public bool IsHealthy(DateTimeOffset now) => IsCooledDown(now) && !Lags;
}
