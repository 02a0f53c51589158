using System.Runtime.CompilerServices;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Classes;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Starknet.Accounts;

/// <summary>
/// An account that sends transactions through a Starknet node. It keeps no nonce of its own, so a caller that sends a
/// second before the first has run gives the nonce itself.
/// </summary>
/// <param name="chainId">The chain to sign for. By default, the one that the node reports.</param>
internal sealed class SendingAccount(RpcClient rpc, Address address, ITransactionSigner signer, Felt? chainId = null)
{
    // Boxed, since threads may race to fill it, and only a reference is written whole.
    private StrongBox<Felt>? chain = chainId is { } given ? new(given) : null;

    public RpcClient Rpc => rpc;

    public Address Address => address;

    /// <summary>The next nonce, counting pre-confirmed transactions.</summary>
    public Task<Felt> GetNonceAsync(CancellationToken cancellation = default) =>
        rpc.GetNonceAsync(address, BlockId.PreConfirmed, cancellation);

    /// <summary>What the calls would cost. Calls that would revert throw, with the contract's reason.</summary>
    public async Task<FeeEstimate> EstimateAsync(
        IReadOnlyList<Call> calls,
        SendOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        var draft = await WithNonceAsync(Invoke(calls), options, cancellation).ConfigureAwait(false);
        return await EstimateAsync(draft, options, cancellation).ConfigureAwait(false);
    }

    /// <summary>Builds and signs a multicall, without sending it.</summary>
    public Task<SignedTransaction> SignInvokeAsync(
        IReadOnlyList<Call> calls,
        SendOptions? options = null,
        CancellationToken cancellation = default
    ) => PrepareAsync(Invoke(calls), options, cancellation);

    /// <summary>Sets any transaction's nonce, tip and bounds from the options or the node, and signs it.</summary>
    /// <exception cref="FeeLimitException">It could cost more than the options allow.</exception>
    public async Task<SignedTransaction> PrepareAsync(
        Transaction draft,
        SendOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        if (draft.Account != address)
        {
            throw new ArgumentException(
                $"The transaction is for the account {draft.Account}, not {address}.",
                nameof(draft)
            );
        }

        options ??= new();
        draft = await WithNonceAsync(draft, options, cancellation).ConfigureAwait(false);
        var bounds = options.Bounds
            ?? (await EstimateAsync(draft, options, cancellation).ConfigureAwait(false)).ToBounds();
        if (options.FeeLimit is { } limit && bounds.MaxFee(draft.Tip) > limit)
            throw new FeeLimitException(bounds.MaxFee(draft.Tip), limit);
        return await SignAsync(draft with { Bounds = bounds }, cancellation).ConfigureAwait(false);
    }

    /// <summary>Signs a transaction exactly as it is, such as a replacement with a higher tip.</summary>
    public async Task<SignedTransaction> SignAsync(Transaction transaction, CancellationToken cancellation = default)
    {
        chain ??= new(await rpc.GetChainIdAsync(cancellation).ConfigureAwait(false));
        var hash = transaction.Hash(chain.Value);
        return new(hash, transaction with { Signature = signer.SignTransaction(hash) });
    }

    /// <summary>Sends a signed transaction and returns its hash, without waiting for it.</summary>
    public async Task<Felt> SendAsync(SignedTransaction prepared, CancellationToken cancellation = default)
    {
        var hash = await rpc.AddTransactionAsync(prepared.Transaction, cancellation).ConfigureAwait(false);
        return hash == prepared.Hash
            ? hash
            : throw new IOException(
                $"The node at {rpc} gave transaction {prepared.Hash} the hash {hash}. Is it on another chain?"
            );
    }

    /// <inheritdoc cref="PendingTransaction.RunAsync"/>
    public Task<Receipt> SendAndWaitAsync(
        SignedTransaction signed,
        Action<RpcException>? onDoubt = null,
        CancellationToken cancellation = default
    ) => new PendingTransaction(this, signed, cancellation).RunAsync(onDoubt);

    /// <summary>Sends a multicall and waits for its receipt, which may say that it reverted.</summary>
    public Task<Receipt> InvokeAsync(
        IReadOnlyList<Call> calls,
        SendOptions? options = null,
        CancellationToken cancellation = default
    ) => RunAsync(Invoke(calls), options, cancellation);

    /// <summary>Declares a class and waits for the receipt. A node refuses a class that is declared already.</summary>
    public Task<Receipt> DeclareAsync(
        SierraClass sierra,
        CasmClass casm,
        SendOptions? options = null,
        CancellationToken cancellation = default
    ) => RunAsync(new DeclareTransaction(address, sierra, casm), options, cancellation);

    /// <summary>
    /// Deploys this very account and waits for the receipt. Its address must be the <see cref="ContractAddress"/> of
    /// these arguments, and hold enough STRK for the fee.
    /// </summary>
    public Task<Receipt> DeployAsync(
        Felt classHash,
        Felt salt,
        IReadOnlyList<Felt> constructorCalldata,
        SendOptions? options = null,
        CancellationToken cancellation = default
    ) => RunAsync(new DeployAccountTransaction(classHash, salt, constructorCalldata), options, cancellation);

    private InvokeTransaction Invoke(IReadOnlyList<Call> calls) => new(address, Call.Multicall(calls));

    private async Task<Receipt> RunAsync(Transaction draft, SendOptions? options, CancellationToken cancellation)
    {
        var signed = await PrepareAsync(draft, options, cancellation).ConfigureAwait(false);
        return await SendAndWaitAsync(signed, cancellation: cancellation).ConfigureAwait(false);
    }

    private async Task<Transaction> WithNonceAsync(
        Transaction draft,
        SendOptions options,
        CancellationToken cancellation
    )
    {
        var nonce = options.Nonce
            ?? (
                draft is DeployAccountTransaction ? Felt.Zero : await GetNonceAsync(cancellation).ConfigureAwait(false)
            );
        return draft with { Nonce = nonce, Tip = options.Tip };
    }

    private async Task<FeeEstimate> EstimateAsync(
        Transaction draft,
        SendOptions options,
        CancellationToken cancellation
    )
    {
        // The query version keeps the node from putting a signed estimate on chain.
        var query = draft with { IsQuery = true, Bounds = default, Signature = [] };
        if (options.EstimateWithValidation)
            query = (await SignAsync(query, cancellation).ConfigureAwait(false)).Transaction;
        var estimates = await rpc.EstimateFeeAsync(
                [query],
                !options.EstimateWithValidation,
                BlockId.PreConfirmed,
                cancellation
            )
            .ConfigureAwait(false);
        return estimates[0];
    }
}
