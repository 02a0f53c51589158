namespace Guardian.Grains.Accounts;

/// <summary>One step of the pure state machine.</summary>
internal delegate AccountRecord Rule(AccountRecord record, RuleContext context);

/// <summary>
/// An account's stored record and its reminder. Its grain is reentrant, so each step from deciding to saving takes a
/// turn here, and runs alone.
/// </summary>
/// <param name="onSaved">Called after each write.</param>
internal sealed class AccountStore(
    Grain grain,
    Address address,
    IPersistentState<Stored<AccountRecord>> storage,
    Timing timing,
    TimeProvider clock,
    Action onSaved
) : IDisposable
{
    public const string ReminderName = "deadlines";

    private readonly SemaphoreSlim turn = new(1);

    /// <summary>Only what is stored: while a write is under way, the storage's own state is ahead of that.</summary>
    public AccountRecord? Saved { get; private set; } = storage.State.Value;

    public AccountRecord Record => Saved ?? throw TenancyRules.NotEnrolled(address);

    public RuleContext NewContext() => new(clock.GetUtcNow(), timing);

    public Task ChangeAsync(Rule rule) => WithTurnAsync(() => DecideAsync(rule, Record));

    /// <summary>The record, once every step that began before now has finished.</summary>
    public Task<AccountRecord?> SettledAsync() => WithTurnAsync(() => Task.FromResult(Saved));

    public Task WithTurnAsync(Func<Task> step) =>
        WithTurnAsync(async () =>
        {
            await step();
            return true;
        });

    public async Task<T> WithTurnAsync<T>(Func<Task<T>> step)
    {
        await turn.WaitAsync();
        try
        {
            return await step();
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>For whoever has the turn.</summary>
    public async Task DecideAsync(Rule rule, AccountRecord start)
    {
        var context = NewContext();
        var record = rule(start, context).Reconcile(context);
        if (ReferenceEquals(record, Saved))
            return;
        record = record.QueueFeedEvents(Saved, context);

        // The reminder comes first, so that no crash leaves a deadline without one.
        if (!record.IsIdle && Saved?.IsIdle != false)
            await grain.RegisterOrUpdateReminder(ReminderName, timing.Reminder, timing.Reminder);
        await SaveAsync(record);
    }

    /// <summary>For whoever has the turn.</summary>
    public Task EraseAsync() => SaveAsync(null);

    public Task DropIdleReminderAsync() =>
        WithTurnAsync(async () =>
        {
            if (Saved?.IsIdle != false && await grain.GetReminder(ReminderName) is { } reminder)
                await grain.UnregisterReminder(reminder);
        });

    public void Dispose() => turn.Dispose();

    private async Task SaveAsync(AccountRecord? record)
    {
        await storage.SaveAsync(record, grain);
        Saved = record;
        onSaved();
    }
}
