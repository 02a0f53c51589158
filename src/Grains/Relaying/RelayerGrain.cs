using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace Guardian.Grains.Relaying;

/// <summary>Calls only touch the queue. One loop signs, stores, sends and watches, so nonces need no lock.</summary>
[GrainType("relayer")]
[Reentrant]
internal sealed partial class RelayerGrain(
    [PersistentState("flight")] IPersistentState<Stored<Flight>> storage,
    IReadOnlyList<FeePayer> payers,
    RelayOptions options,
    Timing timing,
    TimeProvider clock,
    ILogger<RelayerGrain> logger) : Grain, IRelayerGrain, IDisposable
{
    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(1);

    private readonly JobQueue queue = new(clock);
    private readonly CancellationTokenSource stopping = new();
    private CancellationToken stopped;
    private Task loop = Task.CompletedTask;
    private FeePayer payer = null!;
    private Bidder bidder = null!;

    // Null when the latest attempt may never have left, as after a crash.
    private DateTimeOffset? sentAt;
    private string? rejection;

    private RpcClient Node => payer.Account.Client;

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        payer = payers.Single(candidate => candidate.Account.Address.ToString() == this.GetPrimaryKeyString());
        (bidder, stopped) = (new(payer, GrainFactory, clock), stopping.Token);
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        stopping.CancelAsync();

    public async Task<RelayReply?> AskAsync(RelayJob job)
    {
        var reply = queue.Join(job);
        Wake();
        await Task.WhenAny(reply, Task.Delay(LongestCall, clock));
        if (!reply.IsCompleted)
            return null;
        queue.Collect(job);
        return await reply;
    }

    public Task<string?> ResumeAsync()
    {
        Wake();
        return Task.FromResult(rejection);
    }

    public void Dispose()
    {
        stopping.Cancel();
        stopping.Dispose();
    }

    private void Wake()
    {
        if (loop.IsCompleted)
            loop = RunAsync();
    }

    private async Task RunAsync()
    {
        var (pause, lastTrouble) = (TimeSpan.Zero, "");
        while (!stopped.IsCancellationRequested && (storage.State.Value is not null || queue.Next is not null))
        {
            try
            {
                await Task.Delay(pause, clock, stopped);
                await (storage.State.Value is { } flight ? WatchAsync(flight) : StartAsync(queue.Next!));
                pause = storage.State.Value is null || sentAt is null ? TimeSpan.Zero : timing.Poll;
            }
            catch (Exception error)
            {
                if (!stopped.IsCancellationRequested && error.Message != lastTrouble)
                    LogTrouble(payer.Account.Address, lastTrouble = error.Message);
                pause = timing.Poll;
            }
        }
    }

    private async Task StartAsync(RelayJob job)
    {
        try
        {
            var nonce = await payer.Account.GetNonceAsync(stopped);
            if (await TryAttemptAsync(job, nonce, toBeat: null) is { } reply)
                queue.Finish(job, reply);
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.ContractNotFound)
        {
            PassOver(job, "No account is deployed there.");
        }
        catch (Exception error)
        {
            // Left in the queue, a job that cannot be priced would hold up all behind it.
            queue.Finish(job, RelayReply.Later(error.Message));
        }
    }

    /// <summary>Signs and stores an attempt, for the loop to send. Returns the reason when there is none.</summary>
    private async Task<RelayReply?> TryAttemptAsync(RelayJob job, Felt nonce, Attempt? toBeat)
    {
        var (attempt, reply) = await bidder.PrepareAsync(job, nonce, toBeat, stopped);
        if (attempt is not null)
        {
            await storage.SaveAsync(storage.State.Value?.With(attempt) ?? new([attempt]), this);
            sentAt = null;
        }

        return reply;
    }

    private async Task WatchAsync(Flight flight)
    {
        var next = await payer.Account.GetNonceAsync(stopped);
        if (next > flight.Nonce)
        {
            sentAt ??= clock.GetUtcNow();
            await SettleAsync(flight);
        }
        else if (sentAt is null)
        {
            await SendAsync(flight);
        }
        else if (clock.GetUtcNow() - sentAt >= options.ReplaceAfter)
        {
            // A reorg has undone an earlier nonce, and nothing would ever fill the gap. The job starts again there.
            await (next < flight.Nonce ? storage.SaveAsync(null, this) : HurryAsync(flight));
        }
    }

    private async Task SettleAsync(Flight flight)
    {
        // Read before the receipts, or a block that closes in between would look like someone else's transaction.
        var closed = await Node.GetNonceAsync(payer.Account.Address, BlockId.Latest, stopped) > flight.Nonce;
        if (!closed)
            return;
        foreach (var attempt in flight.Attempts.Reverse())
        {
            if (await Node.GetTransactionReceiptAsync(attempt.Signed.Hash, stopped) is not { } receipt)
                continue;
            if (receipt.Finality < Finality.AcceptedOnL2)
                return;

            await GrainFactory.GetGrain<IBudgetGrain>(attempt.Job.Call.To.ToString())
                .ChargeAsync(attempt.Job, receipt.TransactionHash, receipt.ActualFee);
            await storage.SaveAsync(null, this);
            rejection = null;
            queue.Finish(attempt.Job, ReplyOf(receipt));
            return;
        }

        // The job is still queued, and takes the next nonce.
        LogTrouble(payer.Account.Address, $"Its nonce {flight.Nonce} went to a transaction that is not this node's.");
        await storage.SaveAsync(null, this);
    }

    private static RelayReply ReplyOf(Receipt receipt)
    {
        var reason = receipt.Succeeded ? null : receipt.RevertReason?.Message ?? "The transaction reverted.";

        // Running out of gas is this node's mistake, and no verdict of the contract's.
        return reason == "Out of gas" || reason?.StartsWith("Insufficient max", StringComparison.Ordinal) == true
            ? RelayReply.Later($"Transaction {receipt.TransactionHash} ran out of gas.")
            : new(new RelayOutcome(receipt.TransactionHash, reason));
    }

    private async Task HurryAsync(Flight flight)
    {
        var latest = flight.Latest;
        if (clock.GetUtcNow() - latest.SignedAt >= options.MempoolLifetime)
        {
            // Every attempt has been dropped, so there is nothing to outbid, and prices may have fallen.
            if (await TryAttemptAsync(latest.Job, flight.Nonce, toBeat: null) is { } reply)
            {
                await storage.SaveAsync(null, this);
                queue.Finish(latest.Job, reply);
            }

            return;
        }

        // A higher tip is really paid, and does nothing for a transaction that was lost on its way.
        if (!await IsKnownAsync(latest) && !await SendAsync(flight))
            return;
        sentAt = clock.GetUtcNow();

        // A lock does not wait behind a stuck job that is none. It takes the nonce, and that job stays queued.
        if (!latest.Job.Locks && queue.Next is { Locks: true } urgent)
        {
            if (await TryAttemptAsync(urgent, flight.Nonce, latest) is not { } reply)
                return;
            queue.Finish(urgent, reply);
        }

        if (await TryAttemptAsync(latest.Job, flight.Nonce, latest) is { Problem: { } problem })
            LogTrouble(payer.Account.Address, $"Transaction {latest.Signed.Hash} is stuck. {problem}");
    }

    /// <summary>Returns whether the mempool had a transaction at this nonce already.</summary>
    private async Task<bool> SendAsync(Flight flight)
    {
        var wasHeld = false;
        try
        {
            await payer.Account.SendAsync(flight.Latest.Signed, stopped);
        }
        catch (RpcErrorException error) when (error.Code is RpcErrorCode.DuplicateTransaction
            or RpcErrorCode.ReplacementTransactionUnderpriced or RpcErrorCode.InvalidTransactionNonce)
        {
            wasHeld = true;
        }
        catch (RpcErrorException error)
        {
            if (!await IsAnyKnownAsync(flight))
            {
                await storage.SaveAsync(null, this);
                PassOver(flight.Latest.Job, error.Message);
            }
        }

        sentAt = clock.GetUtcNow();
        return wasHeld;
    }

    private async Task<bool> IsAnyKnownAsync(Flight flight)
    {
        foreach (var attempt in flight.Attempts.Reverse())
        {
            if (await IsKnownAsync(attempt))
                return true;
        }

        return false;
    }

    private async Task<bool> IsKnownAsync(Attempt attempt) =>
        await Node.GetTransactionStatusAsync(attempt.Signed.Hash, stopped) is not null;

    private void PassOver(RelayJob job, string cause)
    {
        rejection = $"The fee payer {payer.Account.Address} could not send. {cause}";
        queue.Finish(job, RelayReply.Elsewhere(rejection));
    }

    [LoggerMessage(LogLevel.Warning, "The relayer {Payer} is held up: {Cause}")]
    private partial void LogTrouble(Address payer, string cause);
}
