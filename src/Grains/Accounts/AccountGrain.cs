using Guardian.Grains.Accounts.Rules;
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
    RpcClient node,
    IChainJournal journal,
    INoticeBus bus,
    IRelay relay,
    AskPacer pacer,
    Timing timing,
    TimeProvider clock,
    ILogger<AccountGrain> logger
) : Grain, IAccountGrain, IRemindable, IDisposable
{
    public const string Storage = "accounts";

    private readonly ChainIntake intake = new(node, journal);
    private Address address;
    private RecordKeeper keeper = null!;
    private EffectRunner effects = null!;

    private AccountRecord Record => keeper.Record;

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        address = Address.Parse(this.GetPrimaryKeyString());
        keeper = new(this, address, storage, timing, clock, () => effects.Wake());
        var handlers = new EffectHandlers(GrainFactory, bus, relay, node, keeper.ChangeAsync, RereadAsync, ForgetAsync);
        effects = new(this, handlers, () => keeper.Saved, pacer, clock, logger);
        effects.Wake();
        return Task.CompletedTask;
    }

    public Task<AccountStatus> GetStatusAsync() => Task.FromResult(Record.ToStatus());

    public Task<AccountStatus> GetStatusAsync(string tenant) => Task.FromResult(Record.OwnedBy(tenant).ToStatus());

    public async Task<AccountStatus> ReadStatusAsync(string tenant) => (await PeekAsync(tenant)).ToStatus();

    public async Task<PaymentCheck> CheckPaymentAsync(string tenant, Address token, Amount amount) =>
        (await PeekAsync(tenant)).Check(token, amount, keeper.NewMoment());

    public Task<AccountSummary?> GetSummaryAsync() => Task.FromResult(keeper.Saved?.ToSummary());

    public Task<IReadOnlyList<Cause>> GetCausesAsync() =>
        Task.FromResult<IReadOnlyList<Cause>>(keeper.Saved?.Suspicions(clock.GetUtcNow()).ToArray() ?? []);

    public Task<bool> AdmitsAsync(string linkToken) =>
        Task.FromResult(keeper.Saved?.Admits(linkToken, clock.GetUtcNow()) == true);

    public async Task<Motion> EnrolAsync(string tenant, SignedBallot contact)
    {
        if (contact.Ballot.Action is not SetContact)
            throw new GuardianException(GuardianError.BadBallot, "Enrolment takes a ballot that sets the contact.");
        var hash = await CheckAsync(contact);
        await StartAsync(new(address), (record, moment) => record.Enrol(tenant, contact, hash, moment));
        return Hurry(hash);
    }

    public async Task<AccountStatus> WatchAsync(string tenant, Policy policy, Contact contact)
    {
        keeper.Saved?.CheckWatchable(tenant);
        policy = Checked.Watchable(policy);
        await StartAsync(new(address, policy), (record, moment) => record.Watch(tenant, policy, contact, moment));
        await RereadAsync((record, _) => record);
        return Record.ToStatus();
    }

    public Task RemoveAsync(string tenant, int? standbyRank) =>
        keeper.WithTurnAsync(() =>
            keeper.Saved is { } saved
                ? keeper.DecideAsync((record, _) => record.Remove(tenant, standbyRank), saved)
                : Task.CompletedTask
        );

    public async Task WitnessAsync(SignedBallot endorsed, int standbyRank, bool answeredHere)
    {
        var hash = await CheckAsync(endorsed);
        await StartAsync(new(address), (record, moment) =>
            record.Guard(standbyRank).Witness(endorsed, hash, answeredHere, moment)
        );
    }

    public async Task<Motion> SubmitAsync(SignedBallot ballot)
    {
        Record.CheckGuarded();
        var hash = await CheckAsync(ballot);
        await RereadAsync((record, moment) => record.Submit(ballot, hash, askUser: true, moment));
        return Hurry(hash);
    }

    public async Task<Motion> RequestAsync(Ballot ballot, bool askUser)
    {
        Record.CheckGuarded();
        var hash = await CheckAsync(new(ballot));
        await RereadAsync((record, moment) => record.Request(ballot, ref hash, askUser, moment));
        return Hurry(hash);
    }

    public async Task<Motion> WithdrawAsync(Felt motion)
    {
        await keeper.ChangeAsync((record, _) => record.Withdraw(motion));
        return Record.MotionOf(motion);
    }

    public Task DenyAsync(int incident) => keeper.ChangeAsync((record, _) => record.Deny(incident));

    public Task AcknowledgeAsync(ulong block) => keeper.ChangeAsync((record, _) => record.Acknowledge(block));

    public async Task ObserveAsync(Activity activity)
    {
        // Taking the turn also waits for an enrolment that is between listing the account and storing it.
        if (await keeper.WithTurnAsync(() => TakeInPlainAsync(activity)) is not { } unread)
            return;
        var observe = await intake.ObserveAsync(unread, activity);
        await keeper.WithTurnAsync(() =>
            Lacking(activity) is { } record ? TakeInAsync(record, activity, observe) : Task.CompletedTask
        );
    }

    public async Task ForeseeAsync(Activity? activity)
    {
        if (await keeper.SettledAsync() is not { } before)
            return;
        activity = activity?.Concerns(before.Chain.Policy) == true ? activity : null;
        if (activity is null && before.Ledger.Foreseen.IsEmpty && !before.Causes.Any(cause => cause.Pending))
            return;

        // What warns of nothing can wait for its block.
        if (activity is not null && Reckon(before, activity) is not null)
            return;

        var (_, read) = await intake.ReadAsync(Query.Brief(before));
        await keeper.ChangeAsync((record, moment) => read(record, moment).Foresee(activity, moment));
    }

    public async Task RewindAsync(ulong fork)
    {
        if (await keeper.SettledAsync() is { } before)
            await keeper.ChangeAsync(await intake.RewindAsync(before, fork));
        await journal.DropUndoAfterAsync(address, fork);
    }

    public Task NudgeAsync()
    {
        effects.HurryGuardians();
        return Task.CompletedTask;
    }

    public async Task<bool> ClaimAsync(string noticeId)
    {
        var claimed = false;
        if (keeper.Saved is not null)
            await keeper.ChangeAsync((record, moment) => record.Claim(noticeId, moment, out claimed));
        return claimed;
    }

    public Task ReportAsync(string noticeId, string? failure) =>
        keeper.Saved is null
            ? Task.CompletedTask
            : keeper.ChangeAsync((record, moment) => record.Report(noticeId, failure, moment));

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        if (keeper.Saved is { IsIdle: false })
            await RereadAsync((record, _) => record);
        await keeper.DropIdleReminderAsync();
    }

    public void Dispose() => keeper?.Dispose();

    private AccountRecord? Reckon(AccountRecord record, Activity activity) =>
        intake.IsAtRest ? record.Reckon(activity, keeper.NewMoment()) : null;

    /// <summary>The record, if the block concerns it and is new to it.</summary>
    private AccountRecord? Lacking(Activity activity) =>
        keeper.Saved is { } record && activity.Block > record.Followed.Block && activity.Concerns(record.Chain.Policy)
            ? record
            : null;

    /// <summary>Returns the record if the block needs a reading of the chain, and so is not taken in yet.</summary>
    private async Task<AccountRecord?> TakeInPlainAsync(Activity activity)
    {
        var record = Lacking(activity);
        if (record is null || Reckon(record, activity) is not { } reckoned)
            return record;
        await TakeInAsync(record, activity, (_, _) => reckoned);
        return null;
    }

    /// <summary>Stores a block, and first what undoes it.</summary>
    private async Task TakeInAsync(AccountRecord record, Activity activity, Rule rule)
    {
        await journal.SaveUndoAsync(address, activity.Block, record.ToUndo());
        await keeper.DecideAsync(rule, record);
    }

    private async Task<Felt> CheckAsync(SignedBallot ballot)
    {
        var hash = Checked.Hash(ballot);
        await intake.CheckConfirmationAsync(ballot.Ballot);
        return hash;
    }

    private Motion Hurry(Felt motion)
    {
        effects.HurryGuardians();
        return Record.MotionOf(motion);
    }

    /// <summary>The record as it would be after reading the chain. Looking stores nothing.</summary>
    private async Task<AccountRecord> PeekAsync(string tenant)
    {
        var reading = await ChainReader.ReadAsync(node, Query.Brief(Record.OwnedBy(tenant)));
        return Record.OwnedBy(tenant).Read(reading);
    }

    /// <summary>Like <see cref="RereadAsync"/>, but first makes a record if there is none of that kind.</summary>
    private async Task StartAsync(Query query, Rule rule)
    {
        bool IsStarted() =>
            keeper.Saved is { IsAbandoned: false } saved && (!saved.WatchOnly || query.Watched is not null);
        AccountRecord Begin(AccountRecord fresh, Moment moment) => rule(fresh.Succeed(keeper.Saved), moment);

        if (!IsStarted())
        {
            // A refusal must come before the account is listed.
            var moment = keeper.NewMoment();
            var reading = await ChainReader.ReadAsync(node, query);
            Begin(Observing.Start(reading, moment) with { WatchOnly = query.Watched is not null }, moment);
        }

        var started = false;
        await keeper.WithTurnAsync(async () =>
        {
            if (IsStarted())
                return;
            var block = await GrainFactory.Follower().WatchAsync(address);

            // A reorg must not bring back the record that this one replaces, which as a watch-only one has no keys.
            if (keeper.Saved is not null)
                await journal.DropUndoAfterAsync(address, 0);
            var fresh = await intake.StartAsync(query, block);
            await keeper.DecideAsync(Begin, fresh(keeper.NewMoment()));
            started = true;
        });
        if (!started)
            await RereadAsync(rule);
    }

    private Task ForgetAsync() =>
        keeper.WithTurnAsync(async () =>
        {
            if (keeper.Saved is not { IsAbandoned: true, Announcements.IsEmpty: true })
                return;
            await GrainFactory.Follower().UnwatchAsync(address);
            await journal.DropUndoAfterAsync(address, 0);
            await keeper.EraseAsync();
        });

    private async Task RereadAsync(Rule rule)
    {
        var (_, read) = await intake.ReadAsync(Query.For(Record));
        await keeper.ChangeAsync((record, moment) => rule(read(record, moment), moment));
    }
}
