using Guardian.Grains.Kinds;

namespace Guardian.Grains.Accounts;

/// <summary>One step of the pure state machine.</summary>
internal delegate AccountRecord Rule(AccountRecord record, RuleContext context);

/// <summary>
/// An account's stored record and its reminder. The grain is reentrant, so a lock covers each step from deciding to
/// saving.
/// </summary>
/// <param name="onSaved">Called after each write.</param>
internal sealed class AccountStore(
    Grain grain,
    Address address,
    IPersistentState<Stored<AccountRecord>> storage,
    AccountKinds kinds,
    RuleContexts contexts,
    Action onSaved
) : IDisposable
{
    public const string ReminderName = "deadlines";

    private readonly SemaphoreSlim gate = new(1);

    /// <summary>The record as last written. During a write, the storage's own state is ahead of it.</summary>
    public AccountRecord? Saved { get; private set; } = storage.State.Value is { } loaded ? kinds.Bind(loaded) : null;

    public Address Address => address;

    public AccountRecord Record => Saved ?? throw TenancyRules.NotEnrolled(address);

    public RuleContext NewContext() => contexts.Create();

    public Task ChangeAsync(Rule rule) => WithLockAsync(() => DecideAsync(rule, Record));

    public Task ChangeIfEnrolledAsync(Rule rule) =>
        WithLockAsync(() => Saved is { } saved ? DecideAsync(rule, saved) : Task.CompletedTask);

    /// <summary>The record, once every step that began before now has finished.</summary>
    public Task<AccountRecord?> AfterPendingWritesAsync() => WithLockAsync(() => Task.FromResult(Saved));

    public Task WithLockAsync(Func<Task> step) =>
        WithLockAsync(async () =>
        {
            await step();
            return true;
        });

    public async Task<T> WithLockAsync<T>(Func<Task<T>> step)
    {
        await gate.WaitAsync();
        try
        {
            return await step();
        }
        finally
        {
            gate.Release();
        }
    }

    /// <summary>Applies a rule and all that follows from it, and saves. The caller holds the lock.</summary>
    public async Task DecideAsync(Rule rule, AccountRecord start)
    {
        var context = NewContext();
        var record = rule(start, context).Reconcile(context);
        if (ReferenceEquals(record, Saved))
            return;
        record = record.QueueFeedEvents(Saved, context);

        // The reminder comes first, so that no crash leaves a deadline without one.
        if (!record.IsIdle && Saved?.IsIdle != false)
            await grain.RegisterOrUpdateReminder(ReminderName, context.Timing.Reminder, context.Timing.Reminder);
        await SaveAsync(record);
    }

    /// <summary>The caller holds the lock.</summary>
    public Task EraseAsync() => SaveAsync(null);

    public Task DropIdleReminderAsync() =>
        WithLockAsync(async () =>
        {
            if (Saved?.IsIdle == false || await grain.GetReminder(ReminderName) is not { } reminder)
                return;

            // While silos come and go, an older activation may still hold an idle record. The write fails for such a one,
            // which would otherwise remove the reminder that the current one needs.
            await SaveAsync(Saved);
            await grain.UnregisterReminder(reminder);
        });

    public void Dispose() => gate.Dispose();

    private async Task SaveAsync(AccountRecord? record)
    {
        await storage.SaveAsync(record, grain);
        Saved = record;
        onSaved();
    }
}
