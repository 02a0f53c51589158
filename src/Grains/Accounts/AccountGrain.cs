using System.Security.Cryptography;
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
/// it while it waits for that guardian; only the step from deciding to saving runs alone.
/// </summary>
[GrainType("account")]
[Reentrant]
internal sealed class AccountGrain(
    [PersistentState("account")] IPersistentState<Stored<AccountRecord>> storage,
    RpcClient node,
    IChainJournal journal,
    INoticeBus bus,
    IRelay relay,
    Timing timing,
    TimeProvider clock,
    ILogger<AccountGrain> logger
) : Grain, IWatchedAccountGrain, IRemindable, IDisposable
{
    private const string ReminderName = "deadlines";

    private readonly SemaphoreSlim turn = new(1);
    private readonly ChainIntake intake = new(node, journal);
    private EffectRunner effects = null!;

    // Only what is stored: while a write is under way, the storage's own state is ahead of that.
    private AccountRecord? saved;

    private Address Address => Address.Parse(this.GetPrimaryKeyString());

    private AccountRecord Record =>
        saved ?? throw new GuardianException(GuardianError.NotEnrolled, $"The account {Address} is not enrolled.");

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        saved = storage.State.Value;
        effects = new(this, new(GrainFactory, bus, relay, node, ChangeAsync, RereadAsync), () => Record, clock, logger);
        if (saved is { IsIdle: false })
            effects.Wake();
        return Task.CompletedTask;
    }

    public Task<AccountStatus> GetStatusAsync(CancellationToken cancellation) => Task.FromResult(Record.ToStatus());

    public Task<IReadOnlyList<Cause>> GetCausesAsync() =>
        Task.FromResult<IReadOnlyList<Cause>>(saved?.Suspicions(clock.GetUtcNow()).ToArray() ?? []);

    public Task<bool> AdmitsAsync(string linkToken) =>
        Task.FromResult(saved?.Admits(linkToken, clock.GetUtcNow()) == true);

    public async Task<AccountStatus> EnrolAsync(SignedBallot contact, CancellationToken cancellation)
    {
        if (contact.Ballot.Action is not SetContact)
            throw new GuardianException(GuardianError.BadBallot, "Enrolment takes a ballot that sets the contact.");
        var hash = Checked.Hash(contact);
        await intake.CheckConfirmationAsync(contact.Ballot);
        await StartAsync(new(Address), (record, moment) =>
            (record with { StandbyRank = null }).Submit(contact, hash, askUser: true, moment)
        );
        return Record.ToStatus();
    }

    public async Task<AccountStatus> WatchAsync(Policy policy, Contact contact, CancellationToken cancellation)
    {
        if (saved is { WatchOnly: false })
            throw new GuardianException(GuardianError.WrongKindOfAccount, "The account is enrolled as a guarded one.");
        policy = Checked.Watchable(policy);
        await StartAsync(new(Address, policy), (record, moment) => record.Watch(policy, contact, moment));
        await RereadAsync((record, _) => record);
        return Record.ToStatus();
    }

    public async Task WitnessAsync(SignedBallot endorsed, int standbyRank, bool answeredHere)
    {
        var hash = Checked.Hash(endorsed);
        await intake.CheckConfirmationAsync(endorsed.Ballot);
        await StartAsync(
            new(Address),
            (record, moment) => record.Witness(endorsed, hash, answeredHere, moment),
            standbyRank
        );
    }

    public Task<Motion> SubmitAsync(SignedBallot ballot, CancellationToken cancellation) =>
        MoveAsync(ballot, askUser: true);

    public Task<Motion> RequestAsync(Ballot ballot) => MoveAsync(new(ballot), askUser: false);

    public async Task<AccountStatus> DenyAsync(int incident, CancellationToken cancellation)
    {
        await ChangeAsync((record, _) => record.Deny(incident));
        return Record.ToStatus();
    }

    public async Task<AccountStatus> AcknowledgeAsync(ulong block, CancellationToken cancellation)
    {
        await ChangeAsync(
            (record, _) =>
                record.WatchOnly
                    ? record.ConfirmThrough(Math.Min(block, record.Followed.Block))
                    : throw new GuardianException(
                        GuardianError.WrongKindOfAccount,
                        "For a guarded account, \"it was me\" needs the user's answer."
                    )
        );
        return Record.ToStatus();
    }

    public async Task ObserveAsync(Activity activity)
    {
        if (
            await SettledAsync() is not { } before
            || activity.Block <= before.Followed.Block
            || !activity.Concerns(before.Chain.Policy)
        )
        {
            return;
        }

        var observe = await intake.ObserveAsync(before, activity);
        await WithTurnAsync(async () =>
        {
            if (activity.Block <= Record.Followed.Block)
                return;
            await journal.SaveUndoAsync(Address, activity.Block, Record.ToUndo());
            await DecideAsync(observe);
        });
    }

    public async Task ForeseeAsync(Activity? activity)
    {
        if (await SettledAsync() is not { } before)
            return;
        activity = activity?.Concerns(before.Chain.Policy) == true ? activity : null;
        if (activity is null && before.Ledger.Foreseen.IsEmpty && !before.Causes.Any(cause => cause.Pending))
            return;

        var (_, read) = await intake.ReadAsync(Query.Brief(before));
        await ChangeAsync((record, moment) => read(record, moment).Foresee(activity, moment));
    }

    public async Task RewindAsync(ulong fork)
    {
        if (await SettledAsync() is { } before)
            await ChangeAsync(await intake.RewindAsync(before, fork));
        await journal.DropUndoAfterAsync(Address, fork);
    }

    public Task NudgeAsync()
    {
        effects.HurryGuardians();
        return Task.CompletedTask;
    }

    public async Task<bool> ClaimAsync(string noticeId)
    {
        var claimed = false;
        if (saved is not null)
            await ChangeAsync((record, moment) => record.Claim(noticeId, moment, out claimed));
        return claimed;
    }

    public Task ReportAsync(string noticeId, string? failure) =>
        ChangeAsync((record, moment) => record.Report(noticeId, failure, moment));

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        if (saved is not null)
            await RereadAsync((record, _) => record);
        await WithTurnAsync(async () =>
        {
            if (saved?.IsIdle != false && await this.GetReminder(ReminderName) is { } reminder)
                await this.UnregisterReminder(reminder);
        });
    }

    public void Dispose() => turn.Dispose();

    private async Task<Motion> MoveAsync(SignedBallot ballot, bool askUser)
    {
        if (Record.WatchOnly)
        {
            throw new GuardianException(
                GuardianError.WrongKindOfAccount,
                "A watch-only account has no guardians to vote."
            );
        }

        var hash = Checked.Hash(ballot);
        await intake.CheckConfirmationAsync(ballot.Ballot);
        await RereadAsync((record, moment) => record.Submit(ballot, hash, askUser, moment));
        effects.HurryGuardians();
        return Record.Motions.Single(motion => motion.Hash == hash);
    }

    /// <summary>
    /// Like <see cref="RereadAsync"/>, but first makes a record where there is none of the kind asked for.
    /// </summary>
    private async Task StartAsync(Query query, Rule rule, int? standbyRank = null)
    {
        bool IsStarted() => saved is not null && (!saved.WatchOnly || query.Watched is not null);

        if (!IsStarted())
        {
            // A refusal must come before the account is listed.
            var moment = NewMoment();
            rule(Observing.Start(await ChainReader.ReadAsync(node, query), moment), moment);
        }

        var started = false;
        await WithTurnAsync(async () =>
        {
            if (IsStarted())
                return;
            var fresh = await intake.StartAsync(query, await GrainFactory.Follower().WatchAsync(Address));
            var moment = NewMoment();
            await SaveAsync(rule(fresh(moment) with { StandbyRank = standbyRank }, moment), moment);
            started = true;
        });
        if (!started)
            await RereadAsync(rule);
    }

    /// <summary>
    /// The record, once an enrolment that is between listing the account and storing it has finished.
    /// </summary>
    private async Task<AccountRecord?> SettledAsync()
    {
        await WithTurnAsync(() => Task.CompletedTask);
        return saved;
    }

    private async Task RereadAsync(Rule rule)
    {
        var (_, read) = await intake.ReadAsync(Query.For(Record));
        await ChangeAsync((record, moment) => rule(read(record, moment), moment));
    }

    private Task ChangeAsync(Rule rule) => WithTurnAsync(() => DecideAsync(rule));

    private Task DecideAsync(Rule rule)
    {
        var moment = NewMoment();
        return SaveAsync(rule(Record, moment), moment);
    }

    private async Task SaveAsync(AccountRecord record, Moment moment)
    {
        record = record.Settle(moment);
        if (ReferenceEquals(record, saved))
            return;

        // The reminder comes first, so that no crash leaves a deadline without one.
        if (!record.IsIdle && saved?.IsIdle != false)
            await this.RegisterOrUpdateReminder(ReminderName, timing.Reminder, timing.Reminder);
        await storage.SaveAsync(record, this);
        saved = record;
        effects.Wake();
    }

    private async Task WithTurnAsync(Func<Task> step)
    {
        await turn.WaitAsync();
        try
        {
            await step();
        }
        finally
        {
            turn.Release();
        }
    }

    private Moment NewMoment() => new(clock.GetUtcNow(), timing, RandomNumberGenerator.GetBytes(32));
}

/// <summary>One step of the pure state machine.</summary>
internal delegate AccountRecord Rule(AccountRecord record, Moment moment);
