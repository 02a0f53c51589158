using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Protocol.Wallets;

/// <summary>
/// Deploys, reads and spends from a Guardian account through a Starknet node, for a wallet with no other Starknet SDK.
/// Each transaction takes the account's next nonce from the node, so wait for one's receipt before sending the next.
/// </summary>
/// <remarks>
/// A method that sends returns the transaction's hash whenever it may have arrived, even if the node's reply was lost.
/// <see cref="WaitForReceiptAsync"/> then tells what happened, and sending again before that could pay twice. A
/// cancelled call may have sent its transaction too. When the node cannot be read, a method throws a
/// <see cref="GuardianException"/> with <see cref="GuardianError.ChainUnavailable"/>, having sent nothing.
/// </remarks>
/// <param name="rpcUrl">A Starknet node's JSON-RPC endpoint.</param>
/// <param name="chainId">The only chain that is signed for. A node on another is refused.</param>
public sealed class GuardedAccount(Uri rpcUrl, Felt chainId, Address address)
{
    private readonly RpcClient rpc = new(rpcUrl, new() { ChainId = chainId });

    public Address Address => address;

    /// <summary>
    /// The most that one transaction may offer as its fee, in fri. The fee budget applies regardless.
    /// </summary>
    public Amount? MaxFee { get; init; }

    /// <exception cref="GuardianException"><see cref="GuardianError.NotAGuardianAccount"/>.</exception>
    public Task<AccountState> GetStateAsync(CancellationToken cancellation = default) =>
        ReadAsync(contract => contract.GetStateAsync(cancellation: cancellation));

    /// <exception cref="GuardianException">
    /// <see cref="GuardianError.NotAGuardianAccount"/>, or <see cref="GuardianError.BadRequest"/> if it has no cap.
    /// </exception>
    public Task<Headroom> GetHeadroomAsync(Address token, CancellationToken cancellation = default) =>
        ReadAsync(contract => contract.GetHeadroomAsync(token, cancellation: cancellation));

    /// <summary>Deploys the account, which pays from the STRK that was sent to its address beforehand.</summary>
    /// <returns>The transaction's hash.</returns>
    /// <exception cref="ArgumentException">The plan gives another address than this account's.</exception>
    /// <exception cref="TransactionRefusedException">As when the address holds too little STRK.</exception>
    public Task<Felt> DeployAsync(NewAccount plan, PrivateKey ownerKey, CancellationToken cancellation = default) =>
        plan.ToTransaction() is var deploy && deploy.Account == address
            ? SubmitAsync(deploy, ownerKey, cancellation)
            : throw new ArgumentException(
                $"The plan is for the account {deploy.Account}, not {address}.",
                nameof(plan)
            );

    /// <summary>Sends calls from the account in one transaction.</summary>
    /// <param name="signer">The owner key, or after a rotation the recovery key.</param>
    /// <returns>The transaction's hash.</returns>
    /// <exception cref="TransactionRefusedException">As when it is over a cap, or a call is not listed.</exception>
    public Task<Felt> SendAsync(
        IReadOnlyList<Call> calls,
        PrivateKey signer,
        CancellationToken cancellation = default
    ) => SubmitAsync(new InvokeTransaction(address, Call.Multicall(calls)), signer, cancellation);

    /// <summary>Sends an amount of an ERC-20 token, in its smallest unit.</summary>
    /// <inheritdoc cref="SendAsync"/>
    public Task<Felt> TransferAsync(
        Address token,
        Address to,
        Amount amount,
        PrivateKey signer,
        CancellationToken cancellation = default
    ) => SendAsync([new Erc20(rpc, token).Transfer(to, amount)], signer, cancellation);

    /// <summary>Waits until a transaction is in a block, whether it succeeded or reverted.</summary>
    /// <param name="timeout">By default 330 seconds, a little longer than the mempool keeps a transaction.</param>
    /// <exception cref="TimeoutException">It is in no block by then.</exception>
    /// <exception cref="GuardianException">
    /// <see cref="GuardianError.ChainUnavailable"/>. The outcome is still unknown, so call this again.
    /// </exception>
    public async Task<TransactionReceipt> WaitForReceiptAsync(
        Felt transactionHash,
        TimeSpan? timeout = null,
        CancellationToken cancellation = default
    )
    {
        try
        {
            var receipt = await rpc.WaitForReceiptAsync(transactionHash, timeout, cancellation: cancellation)
                .ConfigureAwait(false);
            return new(
                transactionHash,
                receipt.BlockNumber
                    ?? throw new NodeUnavailableException($"The node at {rpc} gave a receipt with no block number."),
                receipt.ActualFee,
                receipt.Succeeded ? null : receipt.RevertReason?.Message ?? "no reason given"
            );
        }
        catch (RpcException error)
        {
            throw Unavailable(error);
        }
    }

    private static GuardianException Unavailable(RpcException error) =>
        new(GuardianError.ChainUnavailable, error.Message);

    private async Task<Felt> SubmitAsync(Transaction draft, PrivateKey key, CancellationToken cancellation)
    {
        var sender = new SendingAccount(rpc, address, key, chainId);
        SignedTransaction? signed = null;
        try
        {
            // With validation, a wrong key or a frozen account is refused in the estimate, in the contract's words.
            var options = new SendOptions { EstimateWithValidation = true, FeeLimit = MaxFee };
            signed = await sender.PrepareAsync(draft, options, cancellation).ConfigureAwait(false);
            return await sender.SendAsync(signed, cancellation).ConfigureAwait(false);
        }
        catch (FeeLimitException error)
        {
            throw new TransactionRefusedException(error.Message, reason: null);
        }
        catch (RpcErrorException error) when (error.RefusesTransaction)
        {
            var reason = error.Reason?.Message;
            throw new TransactionRefusedException(
                RefusedCall.Explain(reason, AccountCalls.Of(draft)) ?? error.Message,
                reason
            );
        }
        catch (RpcException error)
        {
            return signed?.Hash ?? throw Unavailable(error);
        }
        catch (IOException error)
        {
            throw new GuardianException(GuardianError.ChainUnavailable, error.Message);
        }
    }

    private async Task<T> ReadAsync<T>(Func<AccountContract, Task<T>> read)
    {
        try
        {
            return await read(new(rpc, address)).ConfigureAwait(false);
        }
        catch (RpcErrorException error) when (error.Reason?.Message == AccountContract.NotGuarded)
        {
            throw new GuardianException(GuardianError.BadRequest, "The account's policy has no cap for that token.");
        }
        catch (Exception error)
            when (error
                    is FormatException
                        or RpcErrorException
                        {
                            Code: RpcErrorCode.ContractNotFound
                                or RpcErrorCode.EntryPointNotFound
                                or RpcErrorCode.ContractError
                        }
            )
        {
            throw new GuardianException(
                GuardianError.NotAGuardianAccount,
                $"No Guardian account is deployed at {address}."
            );
        }
        catch (RpcException error)
        {
            throw Unavailable(error);
        }
    }
}
