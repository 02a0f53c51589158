namespace Guardian.Starknet.Rpc;

/// <summary>How an <see cref="RpcClient"/> talks to its node.</summary>
public sealed record RpcOptions
{
    /// <summary>How long one request may take, up to the last byte of its reply.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>The largest reply, after decompression.</summary>
    public int MaxReplyBytes { get; init; } = 64 << 20;

    /// <summary>The client to send with, in place of a shared one. Mind that its handlers may log the URL.</summary>
    public HttpClient? HttpClient { get; init; }
}
