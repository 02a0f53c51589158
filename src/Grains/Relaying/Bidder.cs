using Guardian.Protocol.Tokens;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Relaying;

/// <summary>A job's bid, or else the reply that says why there is none.</summary>
internal sealed record Quote(RelayJob Job, Bid? Bid, RelayReply? Reply = null);

/// <summary>
/// Prices and signs one payer's transactions. Each holds one job, so no job's revert touches another.
/// </summary>
internal sealed class Bidder(FeePayer payer, IGrainFactory grains, TimeProvider clock)
{
    private const int MaxEstimates = 3;

    /// <param name="next">The payer's next nonce, since nodes estimate at no other.</param>
    /// <param name="funds">What the payer holds and has not offered already.</param>
    /// <param name="toBeat">What the mempool holds at the nonce that the job will take.</param>
    public async Task<Quote> QuoteAsync(
        RelayJob job,
        Felt next,
        Amount funds,
        Attempt? toBeat,
        CancellationToken cancellation
    )
    {
        var isRepeat = toBeat?.Job == job;
        if (!isRepeat && await grains.GetGrain<IBudgetGrain>(job.Call.To.ToString()).CheckAsync(job) is { } overBudget)
        {
            // A refusal is final, and a defence must be tried again.
            var reply = job.Kind() == JobKind.Other ? RelayReply.Refused(overBudget) : RelayReply.Later(overBudget);
            return new(job, null, reply);
        }

        Bid bid;
        try
        {
            bid = Bid.For(
                await EstimateAsync(job, next, cancellation),
                Amount.Min(payer.FeeLimit, funds),
                toBeat?.Bid,
                job.IsUrgent()
            );
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.TransactionExecutionError && !IsStale(error))
        {
            if (!isRepeat)
                return new(job, null, RelayReply.Refused(error.Reason?.Message ?? error.Message));

            // It will revert, but it holds the nonce until it has run.
            bid = toBeat!.Bid.Over(toBeat.Bid);
        }
        catch (RpcErrorException error)
        {
            // A called contract can make every estimate end here, and must not hold its payer's nonce for ever.
            return new(job, null, RelayReply.Later(error.Message));
        }

        if (bid.MaxFee <= payer.FeeLimit && bid.MaxFee <= funds)
            return new(job, bid);
        var obstacle =
            bid.MaxFee > payer.FeeLimit
                ? $"its limit is {Token.Strk.Format(payer.FeeLimit)}"
                : $"it holds {Token.Strk.Format(funds)}";
        return new(
            job,
            null,
            RelayReply.Elsewhere(
                $"The fee payer {payer.Account.Address} would have to offer {Token.Strk.Format(bid.MaxFee)}, and "
                    + $"{obstacle}."
            )
        );
    }

    public async Task<Attempt> SignAsync(RelayJob job, Bid bid, Felt nonce, CancellationToken cancellation) =>
        new(
            job,
            await payer.Account.SignInvokeAsync(
                [job.Call],
                new()
                {
                    Nonce = nonce,
                    Bounds = bid.Bounds,
                    Tip = bid.Tip,
                },
                cancellation
            ),
            clock.GetUtcNow()
        );

    /// <summary>
    /// Starknet nodes report a stale nonce with the code of a contract's error, but it says nothing about the job.
    /// </summary>
    private static bool IsStale(RpcErrorException error) =>
        error.Code == RpcErrorCode.InvalidTransactionNonce
        || error.Reason?.Message.Contains("transaction nonce", StringComparison.OrdinalIgnoreCase) == true;

    private async Task<FeeEstimate> EstimateAsync(RelayJob job, Felt next, CancellationToken cancellation)
    {
        for (var estimates = 1; ; estimates++)
        {
            try
            {
                return await payer.Account.EstimateAsync([job.Call], new() { Nonce = next }, cancellation);
            }
            catch (RpcErrorException error) when (IsStale(error) && estimates < MaxEstimates)
            {
                next = await payer.Account.GetNonceAsync(cancellation);
            }
        }
    }
}
