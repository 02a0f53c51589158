using System.Text.Json.Nodes;

namespace Guardian.Sandbox.Rpc;

/// <summary>An error reply. Codes and words are devnet's, also where it departs from the specification.</summary>
internal sealed class RpcError(int code, string message, JsonNode? data = null) : Exception(message)
{
    public static RpcError ParseError() => new(-32700, "Parse error");

    public static RpcError InvalidRequest(string why) => new(-32600, $"Invalid request: {why}");

    public static RpcError MethodNotFound(string name) =>
        new(-32601, "Method not found", $"The sandbox does not implement {Excerpt.Quote(name)}.");

    public static RpcError InvalidParams(string why) => new(-32602, why);

    public static RpcError Internal(string why) => new(-32603, "Internal error", why);

    /// <summary>What devnet answers when the specification has no code for it.</summary>
    public static RpcError Other(string why) => new(-1, why);

    public static RpcError ContractNotFound() => new(20, "Contract not found");

    public static RpcError EntryPointNotFound() => new(21, "Requested entrypoint does not exist in the contract");

    public static RpcError BlockNotFound() => new(24, "Block not found");

    public static RpcError ClassHashNotFound() => new(28, "Class hash not found");

    public static RpcError TransactionNotFound() => new(29, "Transaction hash not found");

    public static RpcError PageTooBig() => new(31, "Requested page size is too big");

    public static RpcError InvalidContinuationToken() =>
        new(33, "The supplied continuation token is invalid or unknown");

    public static RpcError ContractError(JsonNode trace) =>
        new(40, "Contract error", new JsonObject { ["revert_error"] = trace });

    public static RpcError ExecutionError(int index, JsonNode trace) =>
        new(
            41,
            "Transaction execution error",
            new JsonObject { ["transaction_index"] = index, ["execution_error"] = trace }
        );

    public static RpcError ClassAlreadyDeclared() => new(51, "Class already declared");

    public static RpcError InvalidNonce(string why) => new(52, "Invalid transaction nonce", why);

    public static RpcError InsufficientResources() =>
        new(53, "The transaction's resources don't cover validation or the minimal transaction fee");

    public static RpcError InsufficientBalance() =>
        new(
            54,
            "Account balance is smaller than the transaction's maximal fee "
                + "(calculated as the sum of each resource's limit x max price)"
        );

    public static RpcError ValidationFailed(string why) => new(55, "Account validation failed", why);

    public static RpcError DuplicateTransaction() => new(59, "Duplicate transaction");

    public static RpcError CompiledClassHashMismatch() =>
        new(60, "the compiled class hash did not match the one supplied in the transaction");

    public static RpcError Unsupported(UnsupportedException what) =>
        new(63, "An unexpected error occurred", what.Message);

    public int Code => code;

    public JsonNode? Details => data;

    public JsonObject ToJson()
    {
        var error = new JsonObject { ["code"] = code, ["message"] = Message };
        if (data is not null)
            error["data"] = data.DeepClone();
        return error;
    }
}
