using System.Net;
using Guardian.Starknet.Chain;

namespace Guardian.Starknet.Rpc;

/// <summary>A request to a Starknet node failed. The message names the node by scheme, host and port only.</summary>
internal abstract class RpcException(string message) : Exception(message)
{
    /// <summary>Whether the request was refused for its rate or a quota, so that it may succeed a little later.</summary>
    public abstract bool IsRateLimit { get; }

    /// <summary>After sending a transaction: whether it may have reached the mempool in spite of this error.</summary>
    public abstract bool MayHaveArrived { get; }
}

/// <summary>
/// The node gave no usable answer: it was unreachable, slow or overloaded, or its reply was too large or malformed. A
/// transaction that was being sent may have arrived all the same.
/// </summary>
internal sealed class NodeUnavailableException(string message) : RpcException(message)
{
    /// <summary>How long the node asked to be left alone, if it did.</summary>
    public TimeSpan? RetryAfter { get; init; }

    public HttpStatusCode? Status { get; init; }

    public override bool IsRateLimit => Status == HttpStatusCode.TooManyRequests;

    public override bool MayHaveArrived => true;
}

/// <summary>The node answered with an error.</summary>
internal sealed class RpcErrorException(string message, RpcErrorCode code, RevertReason? reason) : RpcException(message)
{
    /// <summary>The error's code, which may be one that the enum does not name.</summary>
    public RpcErrorCode Code { get; } = code;

    /// <summary>The error's data, when it has any. Where a contract failed, this is the contract's reason.</summary>
    public RevertReason? Reason { get; } = reason;

    /// <summary>Hosted providers put these in an HTTP 200.</summary>
    public override bool IsRateLimit => (int)Code is -32005 or -32007 or -32029 or -32097 or 429;

    /// <summary>Providers report their own trouble in JSON-RPC's range for servers.</summary>
    public bool IsNodeFailure =>
        IsRateLimit || Code is RpcErrorCode.InternalError || (int)Code is >= -32099 and <= -32000;

    /// <summary>When its own call to the gateway breaks, Pathfinder gives 63, and Juno an internal error.</summary>
    public override bool MayHaveArrived =>
        IsNodeFailure
        || Code
            is RpcErrorCode.UnexpectedError
                or RpcErrorCode.DuplicateTransaction
                or RpcErrorCode.FailedToReceiveTransaction;

    /// <summary>
    /// Whether the error is a verdict on the transaction that was estimated or sent. After any other, such as a
    /// duplicate or the node's own failure, a transaction that was being sent may still reach a block. A stale nonce is
    /// no verdict either, since an earlier copy of the same transaction may have used it.
    /// </summary>
    public bool RefusesTransaction =>
        Code
            is RpcErrorCode.ContractNotFound
                or RpcErrorCode.ClassHashNotFound
                or RpcErrorCode.TransactionExecutionError
                or RpcErrorCode.InsufficientResourcesForValidate
                or RpcErrorCode.InsufficientAccountBalance
                or RpcErrorCode.ValidationFailure
                or RpcErrorCode.NonAccount
                or RpcErrorCode.UnsupportedTransactionVersion
                or RpcErrorCode.ReplacementTransactionUnderpriced
                or RpcErrorCode.FeeBelowMinimum;
}

/// <summary>The error codes of JSON-RPC and of Starknet's specification.</summary>
internal enum RpcErrorCode
{
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    FailedToReceiveTransaction = 1,
    ContractNotFound = 20,
    EntryPointNotFound = 21,
    BlockNotFound = 24,
    InvalidTransactionIndex = 27,
    ClassHashNotFound = 28,
    TransactionHashNotFound = 29,
    PageSizeTooBig = 31,
    NoBlocks = 32,
    InvalidContinuationToken = 33,
    TooManyKeysInFilter = 34,
    ContractError = 40,
    TransactionExecutionError = 41,
    ClassAlreadyDeclared = 51,
    InvalidTransactionNonce = 52,
    InsufficientResourcesForValidate = 53,
    InsufficientAccountBalance = 54,
    ValidationFailure = 55,
    CompilationFailed = 56,
    ContractClassSizeIsTooLarge = 57,
    NonAccount = 58,
    DuplicateTransaction = 59,
    CompiledClassHashMismatch = 60,
    UnsupportedTransactionVersion = 61,
    UnsupportedContractClassVersion = 62,
    UnexpectedError = 63,
    ReplacementTransactionUnderpriced = 64,
    FeeBelowMinimum = 65,
}
