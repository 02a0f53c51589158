using Microsoft.Extensions.Logging;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Runs an account's effects concurrently on its grain's scheduler, so that a slow one delays no other. One that is
/// still needed afterwards is retried with a growing pause. Attempts are not stored, since the record says which
/// effects are needed.
/// </summary>
internal sealed partial class EffectRunner(
    IGrainBase grain,
    AccountStore store,
    EffectHandlers handlers,
    VoteRequestLimiter voteLimiter,
    TimeProvider clock,
    ILogger logger
)
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    private readonly Dictionary<Effect, Attempt> attempts = [];
    private IGrainTimer? timer;

    public void Wake()
    {
        if (store.Saved is not { IsIdle: false })
            return;
        timer ??= grain.RegisterGrainTimer(TickAsync, new(Tick, Tick) { KeepAlive = true });
        StartDue();
    }

    public void RetryVotes()
    {
        foreach (var (_, attempt) in attempts.Where(pair => pair.Key is Effect.RequestVote))
            (attempt.Count, attempt.NotBefore) = (0, default);
        Wake();
    }

    /// <summary>Completes when the attempts under way at effects of this type have ended, however they did.</summary>
    public Task WhenTriedAsync<T>()
        where T : Effect => Task.WhenAll(attempts.Where(pair => pair.Key is T).Select(pair => pair.Value.Run));

    private async Task TickAsync()
    {
        // Some rules wait on the wall clock for seconds only, which is too soon for a reminder.
        if (store.Saved?.HasShortDeadline() == true)
            await store.ChangeAsync((record, _) => record);
        StartDue();
        if (
            attempts.Count == 0
            && (store.Saved is not { } record || (record.Mail.Notices.IsEmpty && !record.HasShortDeadline()))
        )
        {
            timer?.Dispose();
            timer = null;
        }
    }

    private void StartDue()
    {
        var now = clock.GetUtcNow();
        var record = store.Saved;
        var needed = record?.Effects(now).ToList() ?? [];
        foreach (var (done, _) in attempts.Where(pair => !pair.Value.Running && !needed.Contains(pair.Key)).ToList())
            attempts.Remove(done);

        foreach (var effect in needed)
        {
            if (!attempts.TryGetValue(effect, out var attempt))
                attempts[effect] = attempt = new();
            if (!attempt.Running && attempt.NotBefore <= now)
                attempt.Run = RunAsync(effect, attempt, record!);
        }
    }

    private async Task RunAsync(Effect effect, Attempt attempt, AccountRecord record)
    {
        attempt.Running = true;
        try
        {
            await Task.Yield();
            if (await WaitForLimiterAsync(effect, record) is { } latest)
                await handlers.RunAsync(effect, latest);
        }
        catch (Exception error)
        {
            LogFailed(logger, error.IfUnexpected(), effect, record.Chain.Address, error.Message);
        }

        var (first, longest) = Pauses(effect);
        attempt.NotBefore =
            clock.GetUtcNow() + TimeSpan.FromSeconds(Math.Min(first * Math.Pow(2, attempt.Count++), longest));
        attempt.Running = false;
    }

    /// <summary>The record to act on; null when the other guardians' votes came while this request waited.</summary>
    private async Task<AccountRecord?> WaitForLimiterAsync(Effect effect, AccountRecord record)
    {
        if (effect is not Effect.RequestVote ask || !record.MotionOf(ask.Motion).Automatic)
            return record;
        await voteLimiter.WaitAsync(ask.Guardian);
        return store.Saved is { } latest && latest.Effects(clock.GetUtcNow()).Contains(effect) ? latest : null;
    }

    /// <summary>In seconds.</summary>
    private static (double First, double Longest) Pauses(Effect effect) =>
        effect switch
        {
            // A guardian's node is often a moment behind this one.
            Effect.RequestVote => (0.2, 15),
            Effect.Relay or Effect.AppendToFeed => (0.5, 15),
            Effect.Publish => (5, 60),
            _ => (1, 120),
        };

    [LoggerMessage(LogLevel.Warning, "{Effect} failed for account {Account}, and will be tried again: {Cause}")]
    private static partial void LogFailed(
        ILogger logger,
        Exception? unexpected,
        Effect effect,
        Address account,
        string cause
    );

    private sealed class Attempt
    {
        public bool Running { get; set; }

        public Task Run { get; set; } = Task.CompletedTask;

        public int Count { get; set; }

        public DateTimeOffset NotBefore { get; set; }
    }
}
