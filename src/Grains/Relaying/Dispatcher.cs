using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Relaying;

/// <summary>Takes one payer's jobs to the chain, at consecutive nonces, and watches each to its end.</summary>
internal sealed class Dispatcher(
    FeePayer payer,
    FlightBook book,
    JobQueue queue,
    IGrainFactory grains,
    RelayOptions options,
    TimeProvider clock,
    Action<string> onTrouble,
    CancellationToken stopped
)
{
    /// <summary>The mempool takes a nonce up to 200 ahead.</summary>
    private const int MostFlights = 100,
        CallsAtOnce = 16;

    private readonly Bidder bidder = new(payer, grains, clock);

    /// <summary>Why the payer's last transaction was turned away, if it was.</summary>
    public string? Rejection { get; private set; }

    private RpcClient Node => payer.Account.Client;

    /// <summary>Those that can go now: an account has one job in flight at a time.</summary>
    private IEnumerable<RelayJob> Ready =>
        queue.InTurn.ExceptBy(book.All.Select(flight => flight.Latest.Job.Call.To), job => job.Call.To);

    /// <returns>Whether there may be more to do at once.</returns>
    public async Task<bool> StepAsync()
    {
        Felt next;
        try
        {
            next = await payer.Account.GetNonceAsync(stopped);
        }
        catch (Exception error) when (book.All.IsEmpty)
        {
            var undeployed = error is RpcErrorException { Code: RpcErrorCode.ContractNotFound };
            foreach (var job in Ready.ToList())
            {
                queue.Finish(
                    job,
                    undeployed ? TurnedAway("No account is deployed there.") : RelayReply.Later(error.Message)
                );
            }

            return true;
        }

        // Sending comes first: a lock that waits is more urgent than the news of one that has landed.
        var busy = await WatchAsync(next) || await StartAsync(next);
        return await SettleAsync(next) || busy;
    }

    private async Task<bool> StartAsync(Felt next)
    {
        // An urgent job never queues behind another kind, which may be too dear to hurry. It waits, or takes its nonce.
        var ahead = book.All.FindAll(flight => flight.Nonce >= next);
        var jobs = Ready
            .Where(job => job.IsUrgent() || ahead.IsEmpty)
            .Take(Math.Min(CallsAtOnce, MostFlights - book.All.Count))
            .ToList();
        if (jobs.Count == 0 || ahead.Exists(flight => !flight.Latest.Job.IsUrgent()))
            return false;

        // Nor does any job go where a reorg may have left a gap.
        if (book.All is [var first, ..] && first.Nonce > next)
            return false;

        var balance = await payer.GetBalanceAsync(stopped);
        var funds = ahead.Aggregate(balance, (left, flight) => left.SaturatingSubtract(flight.Latest.Bid.MaxFee));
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
        await book.AddAsync(attempts);
        await WatchAsync(next);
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
            // Left in the queue, a job that cannot be priced would hold up all behind it.
            return new(job, null, RelayReply.Later(error.Message));
        }
    }

    /// <summary>Sends what has not left, and hurries what is overdue. True when it has stored a change.</summary>
    private async Task<bool> WatchAsync(Felt next)
    {
        var before = book.All;
        foreach (
            var flight in before.Where(flight => flight.Nonce >= next).TakeWhile(flight => book.All.Contains(flight))
        )
        {
            if (book.SentAt(flight) is not { } sent)
                await SendAsync(flight);
            else if (clock.GetUtcNow() - sent < options.ReplaceAfter)
                continue;
            // A reorg has undone an earlier nonce, and nothing would ever fill the gap. The jobs start again there.
            else if (next < before[0].Nonce)
                await book.AbandonAsync(before[0]);
            else
                await HurryAsync(flight, next);
        }

        return book.All != before;
    }

    private async Task HurryAsync(Flight flight, Felt next)
    {
        var latest = flight.Latest;
        if (clock.GetUtcNow() - latest.SignedAt >= options.MempoolLifetime)
        {
            // Every attempt has been dropped, so there is nothing to outbid, and prices may have fallen.
            if (await TryReplaceAsync(flight, latest.Job, next, toBeat: null) is { } reply)
            {
                await book.AbandonAsync(flight);
                queue.Finish(latest.Job, reply);
            }

            return;
        }

        // A higher tip is really paid, and does nothing for a transaction that was lost on its way.
        if (!await IsKnownAsync(latest) && !await SendAsync(flight))
            return;
        book.Sent(flight, clock.GetUtcNow());

        // The job whose nonce is taken stays queued.
        if (!latest.Job.IsUrgent() && UrgentToTake(flight) is { } urgent)
        {
            if (await TryReplaceAsync(flight, urgent, next, latest) is not { } reply)
                return;
            queue.Finish(urgent, reply);
        }

        if (await TryReplaceAsync(flight, latest.Job, next, latest) is { Problem: { } problem })
            onTrouble($"Transaction {latest.Signed.Hash} is stuck. {problem}");
    }

    /// <summary>The first urgent job whose account has no flight but, perhaps, this one.</summary>
    private RelayJob? UrgentToTake(Flight stuck) =>
        queue
            .InTurn.ExceptBy(book.All.Remove(stuck).Select(flight => flight.Latest.Job.Call.To), job => job.Call.To)
            .FirstOrDefault(job => job.IsUrgent());

    /// <summary>Signs and stores another attempt at a flight's nonce. Returns the reason when there is none.</summary>
    private async Task<RelayReply?> TryReplaceAsync(Flight flight, RelayJob job, Felt next, Attempt? toBeat)
    {
        var quote = await bidder.QuoteAsync(job, next, await payer.GetBalanceAsync(stopped), toBeat, stopped);
        if (quote.Bid is { } bid)
            await book.AddAsync(await bidder.SignAsync(job, bid, flight.Nonce, stopped));
        return quote.Reply;
    }

    /// <summary>Returns whether the mempool had a transaction at this nonce already.</summary>
    private async Task<bool> SendAsync(Flight flight)
    {
        var wasHeld = false;
        try
        {
            await payer.Account.SendAsync(flight.Latest.Signed, stopped);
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
        catch (RpcErrorException error)
        {
            if (!await flight.Attempts.Reverse().ToAsyncEnumerable().AnyAsync((one, _) => new(IsKnownAsync(one))))
            {
                await book.AbandonAsync(flight);
                queue.Finish(flight.Latest.Job, TurnedAway(error.Message));
                return false;
            }
        }

        book.Sent(flight, clock.GetUtcNow());
        return wasHeld;
    }

    /// <summary>Ends the flights whose nonces are in closed blocks. True when there were any.</summary>
    private async Task<bool> SettleAsync(Felt next)
    {
        if (!book.All.Exists(flight => flight.Nonce < next))
            return false;

        // Read before the receipts, or a block that closes in between would look like someone else's transaction.
        var closed = await Node.GetNonceAsync(payer.Account.Address, BlockId.Latest, stopped);
        var due = book.All.Where(flight => flight.Nonce < closed).Take(CallsAtOnce).ToList();
        var ended = (await Task.WhenAll(due.Select(EndAsync))).TakeWhile(end => end is not null).ToList();
        if (ended.Count == 0)
            return false;

        await book.RemoveAsync(flight => flight.Nonce <= due[ended.Count - 1].Nonce);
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
    private async Task<(RelayJob Job, Receipt? Receipt)?> EndAsync(Flight flight)
    {
        foreach (var attempt in flight.Attempts.Reverse())
        {
            if (await Node.GetTransactionReceiptAsync(attempt.Signed.Hash, stopped) is not { } receipt)
                continue;
            if (receipt.Finality < Finality.AcceptedOnL2)
                return null;
            await grains
                .GetGrain<IBudgetGrain>(attempt.Job.Call.To.ToString())
                .ChargeAsync(attempt.Job, receipt.TransactionHash, receipt.ActualFee);
            return (attempt.Job, receipt);
        }

        onTrouble($"Its nonce {flight.Nonce} went to a transaction that is not this node's.");
        return (flight.Latest.Job, null);
    }

    private async Task<bool> IsKnownAsync(Attempt attempt) =>
        await Node.GetTransactionStatusAsync(attempt.Signed.Hash, stopped) is not null;

    private RelayReply TurnedAway(string cause) =>
        RelayReply.Elsewhere(Rejection = $"The fee payer {payer.Account.Address} could not send. {cause}");
}
