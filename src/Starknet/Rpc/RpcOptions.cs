namespace Guardian.Starknet.Rpc;

/// <summary>How an <see cref="RpcClient"/> talks to its nodes.</summary>
internal sealed record RpcOptions
{
    /// <summary>How long one request may take, up to the last byte of its reply.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How long a request is retried while every Starknet node that works refuses it for its rate.</summary>
    public TimeSpan RateLimitWait { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>The largest reply, after decompression.</summary>
    public int MaxReplyBytes { get; init; } = 64 << 20;

    /// <summary>
    /// A Starknet node on any other chain is never used. Without it, the first chain that is seen holds.
    /// </summary>
    public Felt? ChainId { get; init; }

    /// <summary>How long a node that failed is avoided. Failures in a row double it, four times at most.</summary>
    public TimeSpan Cooldown { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How often several nodes' chains and heads are compared, while requests are being made.</summary>
    public TimeSpan LagCheckInterval { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>A node lags when another is more than this many blocks ahead.</summary>
    public ulong MaxLagBlocks { get; init; } = 3;

    /// <summary>Measures cooldowns, Retry-After and the time between lag checks.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>The client to send with, in place of a shared one. Mind that its handlers may log the URL.</summary>
    public HttpClient? HttpClient { get; init; }
}
