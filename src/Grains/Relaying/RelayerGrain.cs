using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace Guardian.Grains.Relaying;

/// <summary>Calls only touch the queue. One loop signs, stores, sends and watches, so nonces need no lock.</summary>
[GrainType("relayer")]
[Reentrant]
internal sealed partial class RelayerGrain(
    [PersistentState("flights")] IPersistentState<Stored<PendingNonces>> storage,
    IReadOnlyList<FeePayer> payers,
    RelayOptions options,
    Timing timing,
    TimeProvider clock,
    ILogger<RelayerGrain> logger
) : Grain, IRelayerGrain, IDisposable
{
    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(1);

    private readonly JobQueue queue = new(clock);
    private readonly CancellationTokenSource stopping = new();
    private CancellationToken stopped;
    private Task loop = Task.CompletedTask;
    private TaskCompletionSource arrived = new();
    private FeePayer payer = null!;
    private PendingNonceStore store = null!;
    private Dispatcher dispatcher = null!;

    /// <summary>It polls only while it has work, and a lock should not wait for the follower's slower pace.</summary>
    private TimeSpan Poll => TimeSpan.FromSeconds(Math.Min(1, timing.Poll.TotalSeconds));

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        payer = payers.Single(candidate => candidate.Account.Address.ToString() == this.GetPrimaryKeyString());
        (store, stopped) = (new(storage, this), stopping.Token);
        dispatcher = new(payer, store, queue, GrainFactory, options, clock, Trouble, logger, stopped);
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        stopping.CancelAsync();

    public async Task<RelayReply?> AskAsync(RelayJob job)
    {
        var reply = queue.Join(job, out var isNew);
        if (isNew)
            arrived.TrySetResult();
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
        return Task.FromResult(dispatcher.Rejection);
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
        var lastTrouble = "";
        while (!stopped.IsCancellationRequested && !(store.All.IsEmpty && queue.IsEmpty))
        {
            arrived = new(TaskCreationOptions.RunContinuationsAsynchronously);
            try
            {
                if (!await dispatcher.StepAsync())
                    await Task.WhenAny(arrived.Task, Task.Delay(Poll, clock, stopped));
            }
            catch (Exception error)
            {
                if (!stopped.IsCancellationRequested && error.Message != lastTrouble)
                    LogTrouble(error.IfUnexpected(), payer.Account.Address, lastTrouble = error.Message);
                await Task.WhenAny(Task.Delay(Poll, clock, stopped));
            }
        }
    }

    private void Trouble(string cause) => LogTrouble(null, payer.Account.Address, cause);

    [LoggerMessage(LogLevel.Warning, "The relayer {Payer} is held up: {Cause}")]
    private partial void LogTrouble(Exception? unexpected, Address payer, string cause);
}
