using System.Diagnostics;
using System.Text.Json.Nodes;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Json;
using Guardian.Starknet.Transactions;
using static Guardian.Starknet.Json.FeltWriting;

namespace Guardian.Starknet.Rpc;

internal sealed partial class RpcClient
{
    // The mempool drops a transaction after 300 s, and says nothing.
    private static readonly TimeSpan DefaultWait = TimeSpan.FromSeconds(330);

    /// <summary>Estimates transactions, each on the state that the one before leaves. A revert is an error.</summary>
    public Task<FeeEstimate[]> EstimateFeeAsync(
        IReadOnlyList<Transaction> transactions,
        bool skipValidation = true,
        BlockId block = default,
        CancellationToken cancellation = default
    )
    {
        var parameters = At(block);
        parameters["request"] = new JsonArray([.. transactions.Select(transaction => transaction.ToJson())]);
        parameters["simulation_flags"] = skipValidation ? new JsonArray("SKIP_VALIDATE") : [];
        return Request("estimateFee", parameters, Read, cancellation);

        FeeEstimate[] Read(JsonField json) =>
            json.Items(FeeEstimate.Read) is var estimates && estimates.Length == transactions.Count
                ? estimates
                : throw json.Error("must hold one estimate for each transaction");
    }

    /// <summary>
    /// Sends a signed invoke, declare or deploy-account transaction, and returns the Starknet node's hash of it.
    /// </summary>
    public Task<Felt> AddTransactionAsync(Transaction transaction, CancellationToken cancellation = default)
    {
        var (method, parameter) = transaction switch
        {
            InvokeTransaction => ("addInvokeTransaction", "invoke_transaction"),
            DeployAccountTransaction => ("addDeployAccountTransaction", "deploy_account_transaction"),
            DeclareTransaction { Class: not null } => ("addDeclareTransaction", "declare_transaction"),
            _ => throw new ArgumentException("A declare transaction is sent with its class.", nameof(transaction)),
        };
        return Request(
            method,
            new() { [parameter] = transaction.ToJson() },
            json => json["transaction_hash"].Felt(),
            cancellation
        );
    }

    /// <summary>The receipt, or null when the transaction is unknown or has not run.</summary>
    public Task<Receipt?> GetTransactionReceiptAsync(Felt hash, CancellationToken cancellation = default) =>
        FindAsync("getTransactionReceipt", hash, Receipt.Read, cancellation);

    /// <summary>
    /// The status, or null when the transaction is unknown: never seen, dropped, or undone by a reorg.
    /// </summary>
    public Task<TransactionStatus?> GetTransactionStatusAsync(Felt hash, CancellationToken cancellation = default) =>
        FindAsync("getTransactionStatus", hash, TransactionStatus.Read, cancellation);

    /// <summary>The transaction, or null when it is unknown.</summary>
    public Task<ChainTransaction?> GetTransactionByHashAsync(Felt hash, CancellationToken cancellation = default) =>
        FindAsync("getTransactionByHash", hash, json => ChainTransaction.Read(json, hash), cancellation);

    /// <summary>
    /// Waits until a transaction is in a closed block, whether it succeeded or reverted. A failure of the Starknet node says
    /// nothing of the transaction, so it does not end the wait.
    /// </summary>
    /// <param name="whileMissing">Runs after each poll that finds no receipt at all.</param>
    /// <exception cref="TimeoutException">Its outcome is unknown after the timeout, 330 s by default.</exception>
    public async Task<Receipt> WaitForReceiptAsync(
        Felt hash,
        TimeSpan? timeout = null,
        Func<Task>? whileMissing = null,
        CancellationToken cancellation = default
    )
    {
        var (started, limit) = (Stopwatch.GetTimestamp(), timeout ?? DefaultWait);

        // A local chain has the receipt at once, and a public one takes seconds.
        for (var pause = 10; ; pause = Math.Min(2 * pause, 1000))
        {
            RpcException? failure = null;
            try
            {
                var receipt = await GetTransactionReceiptAsync(hash, cancellation).ConfigureAwait(false);
                if (receipt?.Finality >= Finality.AcceptedOnL2)
                    return receipt;
                if (receipt is null && whileMissing is not null)
                    await whileMissing().ConfigureAwait(false);
            }
            catch (RpcException error)
            {
                failure = error;
            }

            if (Stopwatch.GetElapsedTime(started) >= limit)
            {
                throw new TimeoutException(
                    failure is null
                        ? $"Transaction {hash} is in no block at {this} after {limit.TotalSeconds} s. Look it up before you send it again."
                        : $"Transaction {hash} may have landed, so look it up before you send it again. {failure.Message}"
                );
            }

            await Task.Delay(pause, cancellation).ConfigureAwait(false);
        }
    }

    private async Task<T?> FindAsync<T>(
        string method,
        Felt hash,
        Func<JsonField, T> read,
        CancellationToken cancellation
    )
        where T : class
    {
        try
        {
            return await Request(method, new() { ["transaction_hash"] = Hex(hash) }, read, cancellation)
                .ConfigureAwait(false);
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.TransactionHashNotFound)
        {
            return null;
        }
    }
}
