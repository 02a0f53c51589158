using Guardian.Grains.Following;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Loads, lets the rules decide, saves, and then carries out the effects. It is reentrant, so that a guardian can read
/// it while it waits for that guardian.
/// </summary>
[GrainType("account")]
[Reentrant]
internal sealed class AccountGrain(
    [PersistentState("account", AccountGrain.Storage)] IPersistentState<Stored<AccountRecord>> storage,
    RpcClient rpc,
    IChainJournal journal,
    INoticeBus bus,
    IRelay relay,
    VoteRequestLimiter voteLimiter,
    Timing timing,
    TimeProvider clock,
    ILogger<AccountGrain> logger
) : Grain, IAccountGrain, IRemindable, IDisposable
{
    public const string Storage = "accounts";

    private readonly ChainIntake intake = new(rpc, journal);
    private Address address;
    private AccountStore store = null!;
    private EffectRunner effects = null!;

    private AccountRecord Record => store.Record;

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        address = Address.Parse(this.GetPrimaryKeyString());
        store = new(this, address, storage, timing, clock, () => effects.Wake());
        var handlers = new EffectHandlers(GrainFactory, bus, relay, rpc, store.ChangeAsync, RereadAsync, EraseAsync);
        effects = new(this, handlers, () => store.Saved, voteLimiter, clock, logger);
        effects.Wake();
        return Task.CompletedTask;
    }

    public Task<AccountStatus> GetStatusAsync() => Task.FromResult(Record.ToStatus());

    public Task<AccountStatus> GetStatusAsync(string tenant) => Task.FromResult(Record.OwnedBy(tenant).ToStatus());

    public async Task<AccountStatus> ReadStatusAsync(string tenant) => (await PeekAsync(tenant)).ToStatus();

    public async Task<PaymentCheck> CheckPaymentAsync(string tenant, Address token, Amount amount) =>
        (await PeekAsync(tenant)).Check(token, amount, store.NewContext());

    public Task<AccountSummary?> GetSummaryAsync() => Task.FromResult(store.Saved?.ToSummary());

    public Task<IReadOnlyList<Cause>> GetCausesAsync() =>
        Task.FromResult<IReadOnlyList<Cause>>(store.Saved?.Suspicions(clock.GetUtcNow()).ToArray() ?? []);

    public Task<bool> AcceptsLinkAsync(string linkToken) =>
        Task.FromResult(store.Saved?.AcceptsLink(linkToken, clock.GetUtcNow()) == true);

    public async Task<Motion> EnrolAsync(string tenant, SignedBallot contact)
    {
        if (contact.Ballot.Action is not SetContact)
            throw new GuardianException(GuardianError.BadBallot, "Enrolment takes a ballot that sets the contact.");
        var hash = await CheckAsync(contact);
        await StartAsync(new(address), (record, context) => record.Enrol(tenant, contact, hash, context));
        return Hurry(hash);
    }

    public async Task<AccountStatus> WatchAsync(string tenant, Policy policy, Contact contact)
    {
        store.Saved?.CheckWatchable(tenant);
        policy = Checked.Watchable(policy);
        await StartAsync(new(address, policy), (record, context) => record.Watch(tenant, policy, contact, context));
        await RereadAsync((record, _) => record);
        return Record.ToStatus();
    }

    public Task RemoveAsync(string tenant, int? standbyRank) =>
        store.WithTurnAsync(() =>
            store.Saved is { } saved
                ? store.DecideAsync((record, _) => record.Remove(tenant, standbyRank), saved)
                : Task.CompletedTask
        );

    public async Task ReceiveEndorsementAsync(SignedBallot endorsed, int standbyRank, bool answeredHere)
    {
        var hash = await CheckAsync(endorsed);
        await StartAsync(new(address), (record, context) =>
            record.Guard(standbyRank).ReceiveEndorsement(endorsed, hash, answeredHere, context)
        );
    }

    public async Task<Motion> SubmitAsync(SignedBallot ballot)
    {
        Record.CheckGuarded();
        var hash = await CheckAsync(ballot);
        await RereadAsync((record, context) => record.Submit(ballot, hash, askUser: true, context));
        return Hurry(hash);
    }

    public async Task<Motion> RequestAsync(Ballot ballot, bool askUser)
    {
        Record.CheckGuarded();
        var hash = await CheckAsync(new(ballot));
        await RereadAsync((record, context) => record.Request(ballot, ref hash, askUser, context));
        return Hurry(hash);
    }

    public async Task<Motion> WithdrawAsync(Felt motion)
    {
        await store.ChangeAsync((record, _) => record.Withdraw(motion));
        return Record.MotionOf(motion);
    }

    public Task DenyAsync(int incident) => store.ChangeAsync((record, _) => record.Deny(incident));

    public Task AcknowledgeAsync(ulong block) => store.ChangeAsync((record, _) => record.Acknowledge(block));

    public async Task ApplyBlockAsync(Activity activity)
    {
        // Taking the turn also waits for an enrolment that is between listing the account and storing it.
        if (await store.WithTurnAsync(() => TakeInPlainAsync(activity)) is not { } unread)
            return;
        var observe = await intake.ApplyBlockAsync(unread, activity);
        await store.WithTurnAsync(() =>
            Lacking(activity) is { } record ? TakeInAsync(record, activity, observe) : Task.CompletedTask
        );
    }

    public async Task ApplyPreConfirmedAsync(Activity? activity)
    {
        if (await store.SettledAsync() is not { } before)
            return;
        activity = activity?.Concerns(before.Chain.Policy) == true ? activity : null;
        if (activity is null && before.Ledger.PreConfirmed.IsEmpty && !before.Causes.Any(cause => cause.Pending))
            return;

        // What warns of nothing can wait for its block.
        if (activity is not null && TryApplyWithoutRpc(before, activity) is not null)
            return;

        var (_, read) = await intake.ReadAsync(Query.Brief(before));
        await store.ChangeAsync((record, context) => read(record, context).ApplyPreConfirmed(activity, context));
    }

    public async Task RewindAsync(ulong fork)
    {
        if (await store.SettledAsync() is { } before)
            await store.ChangeAsync(await intake.RewindAsync(before, fork));
        await journal.DropUndoAfterAsync(address, fork);
    }

    public Task RetryVotesAsync()
    {
        effects.RetryVotes();
        return Task.CompletedTask;
    }

    public async Task<bool> LeaseNoticeAsync(string noticeId)
    {
        var leased = false;
        if (store.Saved is not null)
            await store.ChangeAsync((record, context) => record.LeaseNotice(noticeId, context, out leased));
        return leased;
    }

    public Task ReportDeliveryAsync(string noticeId, string? failure) =>
        store.Saved is null
            ? Task.CompletedTask
            : store.ChangeAsync((record, context) => record.ReportDelivery(noticeId, failure, context));

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        if (store.Saved is { IsIdle: false })
            await RereadAsync((record, _) => record);
        await store.DropIdleReminderAsync();
    }

    public void Dispose() => store?.Dispose();

    private AccountRecord? TryApplyWithoutRpc(AccountRecord record, Activity activity) =>
        intake.IsAtRest ? record.TryApplyWithoutRpc(activity, store.NewContext()) : null;

    /// <summary>The record, if the block concerns it and is new to it.</summary>
    private AccountRecord? Lacking(Activity activity) =>
        store.Saved is { } record && activity.Block > record.Followed.Block && activity.Concerns(record.Chain.Policy)
            ? record
            : null;

    /// <summary>Returns the record if the block needs a reading of the chain, and so is not taken in yet.</summary>
    private async Task<AccountRecord?> TakeInPlainAsync(Activity activity)
    {
        var record = Lacking(activity);
        if (record is null || TryApplyWithoutRpc(record, activity) is not { } estimated)
            return record;
        await TakeInAsync(record, activity, (_, _) => estimated);
        return null;
    }

    /// <summary>Stores a block, and first what undoes it.</summary>
    private async Task TakeInAsync(AccountRecord record, Activity activity, Rule rule)
    {
        await journal.SaveUndoAsync(address, activity.Block, record.ToUndo());
        await store.DecideAsync(rule, record);
    }

    private async Task<Felt> CheckAsync(SignedBallot ballot)
    {
        var hash = Checked.Hash(ballot);
        await intake.CheckConfirmationAsync(ballot.Ballot);
        return hash;
    }

    private Motion Hurry(Felt motion)
    {
        effects.RetryVotes();
        return Record.MotionOf(motion);
    }

    /// <summary>The record as it would be after reading the chain. Looking stores nothing.</summary>
    private async Task<AccountRecord> PeekAsync(string tenant)
    {
        var reading = await ChainReader.ReadAsync(rpc, Query.Brief(Record.OwnedBy(tenant)));
        return Record.OwnedBy(tenant).Read(reading);
    }

    /// <summary>Like <see cref="RereadAsync"/>, but first makes a record if there is none of that kind.</summary>
    private async Task StartAsync(Query query, Rule rule)
    {
        bool IsStarted() =>
            store.Saved is { IsAbandoned: false } saved && (!saved.WatchOnly || query.Watched is not null);
        AccountRecord Begin(AccountRecord fresh, RuleContext context) => rule(fresh.Succeed(store.Saved), context);

        if (!IsStarted())
        {
            // A refusal must come before the account is listed.
            var context = store.NewContext();
            var reading = await ChainReader.ReadAsync(rpc, query);
            Begin(ChainUpdates.Start(reading, context) with { WatchOnly = query.Watched is not null }, context);
        }

        var started = false;
        await store.WithTurnAsync(async () =>
        {
            if (IsStarted())
                return;
            var block = await GrainFactory.Follower().AddAccountAsync(address);

            // A reorg must not bring back the record that this one replaces, which as a watch-only one has no keys.
            if (store.Saved is not null)
                await journal.DropUndoAfterAsync(address, 0);
            var fresh = await intake.StartAsync(query, block);
            await store.DecideAsync(Begin, fresh(store.NewContext()));
            started = true;
        });
        if (!started)
            await RereadAsync(rule);
    }

    private Task EraseAsync() =>
        store.WithTurnAsync(async () =>
        {
            if (store.Saved is not { IsAbandoned: true, FeedQueue.IsEmpty: true })
                return;
            await GrainFactory.Follower().RemoveAccountAsync(address);
            await journal.DropUndoAfterAsync(address, 0);
            await store.EraseAsync();
        });

    private async Task RereadAsync(Rule rule)
    {
        var (_, read) = await intake.ReadAsync(Query.For(Record));
        await store.ChangeAsync((record, context) => rule(read(record, context), context));
    }
}
