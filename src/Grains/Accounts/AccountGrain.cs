using System.Security.Cryptography;
using Guardian.Grains.Accounts.Rules;
using Guardian.Grains.Following;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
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
    INoticeBus bus,
    IRelay relay,
    Timing timing,
    TimeProvider clock,
    ILogger<AccountGrain> logger) : Grain, IWatchedAccountGrain, IRemindable, IDisposable
{
    private const string ReminderName = "deadlines";

    private readonly SemaphoreSlim turn = new(1);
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

    public Task<IReadOnlyList<Cause>> GetCausesAsync() => Task.FromResult<IReadOnlyList<Cause>>(saved?.Causes.ToArray() ?? []);

    public Task<bool> AdmitsAsync(string linkToken) => Task.FromResult(saved?.Admits(linkToken, clock.GetUtcNow()) == true);

    public async Task<AccountStatus> EnrolAsync(SignedBallot contact, CancellationToken cancellation)
    {
        if (contact.Ballot.Action is not SetContact)
            throw new GuardianException(GuardianError.BadBallot, "Enrolment takes a ballot that sets the contact.");
        var hash = Checked.Hash(contact);
        await WatchAsync((record, moment) => (record with { StandbyRank = null }).Submit(contact, hash, askUser: true, moment));
        return Record.ToStatus();
    }

    public Task WitnessAsync(SignedBallot endorsed, int standbyRank, bool answeredHere)
    {
        var hash = Checked.Hash(endorsed);
        return WatchAsync((record, moment) => record.Witness(endorsed, hash, answeredHere, moment), standbyRank);
    }

    public Task<Motion> SubmitAsync(SignedBallot ballot, CancellationToken cancellation) => StartAsync(ballot, askUser: true);

    public Task<Motion> RequestAsync(Ballot ballot) => StartAsync(new(ballot), askUser: false);

    public async Task<AccountStatus> DenyAsync(int incident, CancellationToken cancellation)
    {
        await ChangeAsync((record, _) => record.Deny(incident));
        return Record.ToStatus();
    }

    public async Task ObserveAsync(Activity activity)
    {
        // Enrolment may be between listing the account and storing it.
        await turn.WaitAsync();
        turn.Release();
        if (saved is null || activity.Block <= saved.Followed.Block)
            return;

        var reading = await ReadAsync(activity);
        await ChangeAsync((record, moment) => record.Read(reading).Observe(activity, reading, moment));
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

    private async Task<Motion> StartAsync(SignedBallot ballot, bool askUser)
    {
        var hash = Checked.Hash(ballot);
        await RereadAsync((record, moment) => record.Submit(ballot, hash, askUser, moment));
        effects.HurryGuardians();
        return Record.Motions.Single(motion => motion.Hash == hash);
    }

    /// <summary>Like <see cref="RereadAsync"/>, but starts to watch an account that is not watched yet.</summary>
    private async Task WatchAsync(Rule rule, int? standbyRank = null)
    {
        var started = false;
        await WithTurnAsync(async () =>
        {
            if (saved is not null)
                return;

            // A refusal must come before the account is listed, and the listing before the reading that is kept.
            var moment = NewMoment();
            rule(Observing.Start(await ReadAsync(), standbyRank, moment), moment);
            await GrainFactory.Follower().WatchAsync(Address);
            await SaveAsync(rule(Observing.Start(await ReadAsync(), standbyRank, moment), moment), moment);
            started = true;
        });
        if (!started)
            await RereadAsync(rule);
    }

    private async Task RereadAsync(Rule rule)
    {
        _ = Record;
        var reading = await ReadAsync();
        await ChangeAsync((record, moment) => rule(record.Read(reading), moment));
    }

    private Task ChangeAsync(Rule rule) => WithTurnAsync(() =>
    {
        var moment = NewMoment();
        return SaveAsync(rule(Record, moment), moment);
    });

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

    private Task<Reading> ReadAsync(Activity? activity = null)
    {
        var given = activity?.Deeds.SelectMany(deed => deed.Tokens).Where(token => token.IsApproval) ?? [];
        return ChainReader.ReadAsync(
            node,
            Address,
            (saved?.Ledger.Allowances ?? []).Select(open => (open.Token, open.Spender))
                .Concat(given.OrderByDescending(token => token.Amount).Select(token => (token.Token, token.To))),
            (saved?.Motions ?? []).Where(motion => !motion.IsFinished && motion.Signed.Ballot.Action.IsOnChain).Select(motion => motion.Hash));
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
