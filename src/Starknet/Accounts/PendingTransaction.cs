using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Starknet.Accounts;

/// <summary>
/// Sends a signed transaction and follows its hash to the end. An error after a send often does not mean "refused", and
/// a user who is told so pays twice.
/// </summary>
internal sealed class PendingTransaction(
    SendingAccount sender,
    SignedTransaction signed,
    CancellationToken cancellation
)
{
    /// <summary>A provider's servers may be a block apart, so one may have the nonce while another lacks the receipt.</summary>
    private const int ChecksBeforeReplaced = 4;

    private const int PollsBetweenChecks = 4;

    private bool isInMempool;
    private int polls,
        checksWithNonceUsed;

    /// <param name="onDoubt">Told of an error after which the transaction may have arrived.</param>
    /// <exception cref="RpcErrorException">It was refused, for certain.</exception>
    /// <exception cref="TransactionReplacedException">Another transaction has used its nonce.</exception>
    /// <exception cref="TimeoutException">Its outcome is still unknown.</exception>
    public async Task<Receipt> RunAsync(Action<RpcException>? onDoubt)
    {
        try
        {
            await sender.SendAsync(signed, cancellation).ConfigureAwait(false);
            isInMempool = true;
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.InvalidTransactionNonce)
        {
            // A proxy that repeats a request gets this for the second copy.
            if (!await MayBeKnownAsync().ConfigureAwait(false))
                throw;
        }
        catch (RpcException error) when (error.MayHaveArrived)
        {
            onDoubt?.Invoke(error);
        }

        return await sender.Rpc.WaitForReceiptAsync(signed.Hash, null, CheckAsync, cancellation).ConfigureAwait(false);
    }

    private async Task<bool> MayBeKnownAsync()
    {
        try
        {
            return await sender.Rpc.GetTransactionStatusAsync(signed.Hash, cancellation).ConfigureAwait(false)
                is not null;
        }
        catch (RpcException)
        {
            return true;
        }
    }

    private async Task CheckAsync()
    {
        if (++polls % PollsBetweenChecks != 0)
            return;

        // The same signed transaction runs at most once, however often it is sent.
        if (!isInMempool)
        {
            try
            {
                await sender.SendAsync(signed, cancellation).ConfigureAwait(false);
                isInMempool = true;
            }
            catch (RpcErrorException error)
            {
                // Even a refusal may be due to the first copy, so only the nonce can tell.
                isInMempool = error.Code == RpcErrorCode.DuplicateTransaction;
            }
        }

        var next = await sender.Rpc.GetNonceAsync(sender.Address, BlockId.Latest, cancellation).ConfigureAwait(false);
        checksWithNonceUsed = next > signed.Transaction.Nonce ? checksWithNonceUsed + 1 : 0;
        if (checksWithNonceUsed >= ChecksBeforeReplaced)
            throw new TransactionReplacedException(signed);
    }
}

/// <summary>A transaction will never run, because another has used its nonce.</summary>
internal sealed class TransactionReplacedException(SignedTransaction signed)
    : Exception(
        $"Transaction {signed.Hash} did not run, and never will: another transaction of {signed.Transaction.Account} has used its nonce."
    );
