using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Orleans.Concurrency;

namespace Guardian.Grains.Relaying;

/// <summary>Sends calls from one fee-paying account, keyed by its address, one transaction at a time.</summary>
[Alias("relayer")]
internal interface IRelayerGrain : IGrainWithStringKey
{
    /// <summary>
    /// Returns once the call is in a block or the contract has refused it. It throws when neither is known, and is then
    /// safe to repeat: the contract carries out an action only once.
    /// </summary>
    [Alias("relay")]
    [ResponseTimeout("00:10:00")]
    Task<RelayOutcome> RelayAsync(Call call);
}

/// <summary>A transaction is stored before it is sent, so that its nonce is settled before another is signed.</summary>
internal sealed record InFlight(Call Call, SignedTransaction Signed, DateTimeOffset SignedAt);

/// <summary>The account that pays for this cluster's transactions, and the most that one may cost.</summary>
internal sealed record FeePayer(SendingAccount Account, Amount FeeLimit);

[GrainType("relayer")]
[Reentrant]
internal sealed class RelayerGrain(
    [PersistentState("relayer")] IPersistentState<Stored<InFlight>> storage, FeePayer payer, TimeProvider clock)
    : Grain, IRelayerGrain, IDisposable
{
    // The mempool drops a transaction after 300 s, and says nothing.
    private static readonly TimeSpan MempoolLifetime = TimeSpan.FromSeconds(330);

    private readonly SemaphoreSlim turn = new(1);

    public async Task<RelayOutcome> RelayAsync(Call call)
    {
        await turn.WaitAsync();
        try
        {
            if (storage.State.Value is { } earlier && await SettleAsync(earlier) is { } settled && earlier.Call == call)
                return settled;

            SignedTransaction signed;
            try
            {
                signed = await payer.Account.SignInvokeAsync([call], new() { FeeLimit = payer.FeeLimit });
            }
            catch (RpcErrorException error) when (error.Code == RpcErrorCode.TransactionExecutionError)
            {
                return new(null, error.Reason?.Message ?? error.Message);
            }

            var flight = new InFlight(call, signed, clock.GetUtcNow());
            await storage.SaveAsync(flight, this);
            return await SettleAsync(flight) ?? throw new TimeoutException($"Transaction {signed.Hash} was dropped.");
        }
        finally
        {
            turn.Release();
        }
    }

    public void Dispose() => turn.Dispose();

    /// <summary>Watches a transaction to its end. Null when it will never run.</summary>
    private async Task<RelayOutcome?> SettleAsync(InFlight flight)
    {
        var (node, hash) = (payer.Account.Client, flight.Signed.Hash);
        Receipt? receipt;
        try
        {
            if (await node.GetTransactionStatusAsync(hash) is null)
                await SendAsync(flight.Signed);
            receipt = await node.WaitForReceiptAsync(hash, flight.SignedAt + MempoolLifetime - clock.GetUtcNow());
        }
        catch (Exception error) when (error is TimeoutException or RpcErrorException)
        {
            await storage.SaveAsync(null, this);
            if (error is RpcErrorException { Code: not RpcErrorCode.InvalidTransactionNonce })
                throw;
            return null;
        }

        await storage.SaveAsync(null, this);
        return new(hash, receipt.Succeeded ? null : receipt.RevertReason?.Message ?? "The transaction reverted.");
    }

    private async Task SendAsync(SignedTransaction signed)
    {
        try
        {
            await payer.Account.SendAsync(signed);
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.DuplicateTransaction)
        {
            // An earlier attempt arrived.
        }
    }
}
