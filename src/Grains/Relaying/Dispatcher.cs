using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;

namespace Guardian.Grains.Relaying;

/// <summary>Sends one payer's jobs at consecutive nonces, and tracks each until it is final.</summary>
internal sealed class Dispatcher(
    FeePayer payer,
    PendingNonceStore store,
    JobQueue queue,
    IGrainFactory grains,
    RelayOptions options,
    TimeProvider clock,
    Action<string> onTrouble,
    ILogger logger,
    CancellationToken stopped
)
{
    /// <summary>The mempool takes a nonce up to 200 ahead.</summary>
    private const int MaxPendingNonces = 100,
        CallsAtOnce = 16;

    private readonly Bidder bidder = new(payer, grains, clock);

    /// <summary>Why the payer's last transaction was turned away, if it was.</summary>
    public string? Rejection { get; private set; }

    private RpcClient Rpc => payer.Account.Rpc;

    /// <summary>The jobs that can be sent now. An account has one transaction pending at a time.</summary>
    private IEnumerable<RelayJob> Ready =>
        queue.InTurn.ExceptBy(store.All.Select(pending => pending.Latest.Job.Call.To), job => job.Call.To);

    /// <returns>Whether there may be more to do at once.</returns>
    public async Task<bool> StepAsync()
    {
        Felt next;
        try
        {
            next = await payer.Account.GetNonceAsync(stopped);
        }
        catch (Exception error) when (store.All.IsEmpty)
        {
            logger.LogIfUnexpected(error, "reading a fee payer's nonce");
            var undeployed = error is RpcErrorException { Code: RpcErrorCode.ContractNotFound };
            foreach (var job in Ready.ToList())
            {
                queue.Finish(
                    job,
                    undeployed ? Rejected("No account is deployed there.") : RelayReply.Later(error.Message)
                );
            }

            return true;
        }

        // Sending comes first: a lock that waits is more urgent than the news of one that has landed.
        var busy = await TrackAsync(next) || await StartAsync(next);
        return await SettleAsync(next) || busy;
    }

    private async Task<bool> StartAsync(Felt next)
    {
        // An urgent job never takes a nonce behind an ordinary one, which may be too expensive to speed up. It waits,
        // or replaces it.
        var ahead = store.All.FindAll(pending => pending.Nonce >= next);
        var jobs = Ready
            .Where(job => job.IsUrgent() || ahead.IsEmpty)
            .Take(Math.Min(CallsAtOnce, MaxPendingNonces - store.All.Count))
            .ToList();
        if (jobs.Count == 0 || ahead.Exists(pending => !pending.Latest.Job.IsUrgent()))
            return false;

        // Nor does any job go where a reorg may have left a gap.
        if (store.All is [var first, ..] && first.Nonce > next)
            return false;

        var balance = await payer.GetBalanceAsync(stopped);
        var funds = ahead.Aggregate(balance, (left, pending) => left.SaturatingSubtract(pending.Latest.Bid.MaxFee));
        var nonce = ahead.IsEmpty ? next : ahead[^1].Nonce + 1u;
        List<Attempt> attempts = [];
        foreach (var (job, bid, reply) in await Task.WhenAll(jobs.Select(job => QuoteAsync(job, next, balance))))
        {
            if (bid is null)
            {
                queue.Finish(job, reply!);
                continue;
            }

            // The rest wait until earlier ones have been paid for, and what they did not use is free again.
            if (bid.MaxFee > funds)
                break;
            attempts.Add(await bidder.SignAsync(job, bid, nonce, stopped));
            (funds, nonce) = (funds - bid.MaxFee, nonce + 1u);
        }

        if (attempts.Count == 0)
            return false;
        await store.AddAsync(attempts);
        await TrackAsync(next);
        return true;
    }

    private async Task<Quote> QuoteAsync(RelayJob job, Felt next, Amount funds)
    {
        try
        {
            return await bidder.QuoteAsync(job, next, funds, toBeat: null, stopped);
        }
        catch (Exception error)
        {
            logger.LogIfUnexpected(error, "pricing a transaction");

            // Left in the queue, a job that cannot be priced would hold up all behind it.
            return new(job, null, RelayReply.Later(error.Message));
        }
    }

    /// <summary>Sends what has not been sent, and replaces what is overdue. True when it has stored a change.</summary>
    private async Task<bool> TrackAsync(Felt next)
    {
        var before = store.All;
        foreach (
            var pending in before
                .Where(pending => pending.Nonce >= next)
                .TakeWhile(pending => store.All.Contains(pending))
        )
        {
            if (store.SentAt(pending) is not { } sent)
                await SendAsync(pending);
            else if (clock.GetUtcNow() - sent < options.ReplaceAfter)
                continue;
            // A reorg has undone an earlier nonce, and nothing would ever fill the gap. The jobs start again there.
            else if (next < before[0].Nonce)
                await store.AbandonAsync(before[0]);
            else
                await ReplaceOverdueAsync(pending, next);
        }

        return store.All != before;
    }

    private async Task ReplaceOverdueAsync(PendingNonce pending, Felt next)
    {
        var latest = pending.Latest;
        if (clock.GetUtcNow() - latest.SignedAt >= options.MempoolLifetime)
        {
            // Every attempt has been dropped, so there is nothing to outbid, and prices may have fallen.
            if (await TryReplaceAsync(pending, latest.Job, next, toBeat: null) is { } reply)
            {
                await store.AbandonAsync(pending);
                queue.Finish(latest.Job, reply);
            }

            return;
        }

        // A higher tip is really paid, and does nothing for a transaction that was lost on its way.
        if (!await IsKnownAsync(latest) && !await SendAsync(pending))
            return;
        store.Sent(pending, clock.GetUtcNow());

        // The job whose nonce is taken stays queued.
        if (!latest.Job.IsUrgent() && UrgentToTake(pending) is { } urgent)
        {
            if (await TryReplaceAsync(pending, urgent, next, latest) is not { } reply)
                return;
            queue.Finish(urgent, reply);
        }

        if (await TryReplaceAsync(pending, latest.Job, next, latest) is { Problem: { } problem })
            onTrouble($"Transaction {latest.Signed.Hash} is stuck. {problem}");
    }

    /// <summary>The first urgent job whose account has no pending transaction other than the stuck one.</summary>
    private RelayJob? UrgentToTake(PendingNonce stuck) =>
        queue
            .InTurn.ExceptBy(store.All.Remove(stuck).Select(pending => pending.Latest.Job.Call.To), job => job.Call.To)
            .FirstOrDefault(job => job.IsUrgent());

    /// <summary>Signs and stores another attempt at a pending nonce. Returns the reason when it cannot.</summary>
    private async Task<RelayReply?> TryReplaceAsync(PendingNonce pending, RelayJob job, Felt next, Attempt? toBeat)
    {
        var quote = await bidder.QuoteAsync(job, next, await payer.GetBalanceAsync(stopped), toBeat, stopped);
        if (quote.Bid is { } bid)
            await store.AddAsync(await bidder.SignAsync(job, bid, pending.Nonce, stopped));
        return quote.Reply;
    }

    /// <summary>Returns whether the mempool had a transaction at this nonce already.</summary>
    private async Task<bool> SendAsync(PendingNonce pending)
    {
        var wasHeld = false;
        try
        {
            await payer.Account.SendAsync(pending.Latest.Signed, stopped);
        }
        catch (RpcErrorException error)
            when (error.Code
                    is RpcErrorCode.DuplicateTransaction
                        or RpcErrorCode.ReplacementTransactionUnderpriced
                        or RpcErrorCode.InvalidTransactionNonce
            )
        {
            wasHeld = true;
        }
        catch (RpcErrorException error) when (error.MayHaveArrived)
        {
            // Giving the job to another payer could pay for it twice. It is sent again at each step, until it is overdue.
            if (clock.GetUtcNow() - pending.Latest.SignedAt < options.ReplaceAfter)
                return false;
            onTrouble($"Transaction {pending.Latest.Signed.Hash} may not have arrived. {error.Message}");
        }
        catch (RpcErrorException error)
        {
            if (!await pending.Attempts.Reverse().ToAsyncEnumerable().AnyAsync((one, _) => new(IsKnownAsync(one))))
            {
                await store.AbandonAsync(pending);
                queue.Finish(pending.Latest.Job, Rejected(error.Message));
                return false;
            }
        }

        store.Sent(pending, clock.GetUtcNow());
        return wasHeld;
    }

    /// <summary>Finishes the pending nonces that are in closed blocks. True when there were any.</summary>
    private async Task<bool> SettleAsync(Felt next)
    {
        if (!store.All.Exists(pending => pending.Nonce < next))
            return false;

        // Read before the receipts, or a block that closes in between would look like someone else's transaction.
        var closed = await Rpc.GetNonceAsync(payer.Account.Address, BlockId.Latest, stopped);
        var due = store.All.Where(pending => pending.Nonce < closed).Take(CallsAtOnce).ToList();
        var ended = (await Task.WhenAll(due.Select(EndAsync))).TakeWhile(end => end is not null).ToList();
        if (ended.Count == 0)
            return false;

        await store.RemoveAsync(pending => pending.Nonce <= due[ended.Count - 1].Nonce);
        foreach (var end in ended)
        {
            if (end is ({ } job, { } receipt))
            {
                Rejection = null;
                queue.Finish(job, RelayReply.Of(receipt));
            }
        }

        return true;
    }

    /// <summary>
    /// Null while its receipt is not final. With no receipt, the job is still queued, and goes again.
    /// </summary>
    private async Task<(RelayJob Job, Receipt? Receipt)?> EndAsync(PendingNonce pending)
    {
        foreach (var attempt in pending.Attempts.Reverse())
        {
            if (await Rpc.GetTransactionReceiptAsync(attempt.Signed.Hash, stopped) is not { } receipt)
                continue;
            if (receipt.Finality < Finality.AcceptedOnL2)
                return null;
            await grains
                .GetGrain<IBudgetGrain>(attempt.Job.Call.To.ToString())
                .ChargeAsync(attempt.Job, receipt.TransactionHash, receipt.ActualFee);
            return (attempt.Job, receipt);
        }

        onTrouble($"Its nonce {pending.Nonce} went to a transaction that is not this node's.");
        return (pending.Latest.Job, null);
    }

    private async Task<bool> IsKnownAsync(Attempt attempt) =>
        await Rpc.GetTransactionStatusAsync(attempt.Signed.Hash, stopped) is not null;

    private RelayReply Rejected(string cause) =>
        RelayReply.Elsewhere(Rejection = $"The fee payer {payer.Account.Address} could not send. {cause}");
}
