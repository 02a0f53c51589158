using Guardian.Protocol.Tokens;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Relaying;

/// <summary>
/// Prices and signs one payer's transactions. Each holds one job, so no job's revert touches another.
/// </summary>
internal sealed class Bidder(FeePayer payer, IGrainFactory grains, TimeProvider clock)
{
    /// <summary>A signed attempt, or else the reply that says why there is none.</summary>
    /// <param name="toBeat">What the mempool holds at this nonce.</param>
    public async Task<(Attempt? Attempt, RelayReply? Reply)> PrepareAsync(
        RelayJob job, Felt nonce, Attempt? toBeat, CancellationToken cancellation)
    {
        var isRepeat = toBeat?.Job == job;
        if (!isRepeat && await grains.GetGrain<IBudgetGrain>(job.Call.To.ToString()).ObjectAsync(job) is { } objection)
        {
            // A refusal is final, and a defence must be tried again.
            return (null, job.Kind() == JobKind.Other ? RelayReply.Refused(objection) : RelayReply.Later(objection));
        }

        var balance = await payer.GetBalanceAsync(cancellation);
        Bid bid;
        try
        {
            var estimate = await payer.Account.EstimateAsync([job.Call], new() { Nonce = nonce }, cancellation);
            bid = Bid.For(estimate, Amount.Min(payer.FeeLimit, balance), toBeat?.Bid);
        }
        catch (RpcErrorException error) when (IsTheContracts(error))
        {
            if (!isRepeat)
                return (null, RelayReply.Refused(error.Reason?.Message ?? error.Message));

            // It will revert, but it holds the nonce until it has run.
            bid = toBeat!.Bid.Over(toBeat.Bid);
        }

        if (bid.MaxFee > payer.FeeLimit || bid.MaxFee > balance)
        {
            var obstacle = bid.MaxFee > payer.FeeLimit
                ? $"its limit is {Token.Strk.Format(payer.FeeLimit)}"
                : $"it holds {Token.Strk.Format(balance)}";
            var offer = Token.Strk.Format(bid.MaxFee);
            return (null, RelayReply.Elsewhere(
                $"The fee payer {payer.Account.Address} would have to offer {offer}, and {obstacle}."));
        }

        var signed = await payer.Account.SignInvokeAsync(
            [job.Call], new() { Nonce = nonce, Bounds = bid.Bounds, Tip = bid.Tip }, cancellation);
        return (new(job, signed, clock.GetUtcNow()), null);
    }

    /// <summary>Nodes give the same code when the payer's nonce has moved, which is no verdict on the job.</summary>
    private static bool IsTheContracts(RpcErrorException error) => error.Code == RpcErrorCode.TransactionExecutionError
        && error.Reason?.Message.Contains("transaction nonce", StringComparison.OrdinalIgnoreCase) != true;
}
