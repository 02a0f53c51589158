using Guardian.Grains.Following;
using Guardian.Grains.Kinds;
using Guardian.Grains.Kinds.Guarded;
using Guardian.Grains.Kinds.Watched;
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
/// Routes each call to its rule. Every change loads, decides in a pure function, saves, and then carries out the
/// effects. The grain is reentrant, so that a guardian can read it while it waits for that guardian.
/// </summary>
[GrainType("account")]
[Reentrant]
internal sealed class AccountGrain(
    [PersistentState("account", AccountGrain.Storage)] IPersistentState<Stored<AccountRecord>> storage,
    AccountKinds kinds,
    RuleContexts contexts,
    RpcClient rpc,
    IChainJournal journal,
    INoticeBus bus,
    IRelay relay,
    VoteRequestLimiter voteLimiter,
    TimeProvider clock,
    ILogger<AccountGrain> logger
) : Grain, IAccountGrain, IRemindable, IDisposable
{
    public const string Storage = "accounts";

    private static readonly TimeSpan ForwardWait = TimeSpan.FromSeconds(3);

    private AccountStore store = null!;
    private ChainSync chain = null!;
    private AccountLifecycle lifecycle = null!;
    private EffectRunner effects = null!;

    private AccountRecord Record => store.Record;

    private Query AsGuarded => new(store.Address, kinds[GuardedKind.KindName]);

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        store = new(this, Address.Parse(this.GetPrimaryKeyString()), storage, kinds, contexts, () => effects.Wake());
        chain = new(store, rpc, journal);
        lifecycle = new(store, chain, rpc, GrainFactory.Follower(), journal);
        var handlers = new EffectHandlers(store, chain, lifecycle, GrainFactory, bus, relay, rpc, logger);
        effects = new(this, store, handlers, voteLimiter, clock, logger);
        effects.Wake();
        return Task.CompletedTask;
    }

    public Task<AccountStatus> GetStatusAsync() => Task.FromResult(Record.ToStatus(store.NewContext()));

    public Task<AccountStatus> GetStatusAsync(string tenant) =>
        Task.FromResult(Record.OwnedBy(tenant).ToStatus(store.NewContext()));

    public async Task<AccountStatus> ReadStatusAsync(string tenant) =>
        (await chain.PeekAsync(tenant)).ToStatus(store.NewContext());

    public async Task<PaymentCheck> CheckPaymentAsync(string tenant, Address token, Amount amount) =>
        (await chain.PeekAsync(tenant)).CheckPayment(token, amount, store.NewContext());

    public Task<AccountSummary?> GetSummaryAsync() => Task.FromResult(store.Saved?.ToSummary(store.NewContext()));

    public Task<IReadOnlyList<Cause>> GetCausesAsync() =>
        Task.FromResult<IReadOnlyList<Cause>>(store.Saved?.Suspicions(clock.GetUtcNow()).ToArray() ?? []);

    public Task<bool> AcceptsLinkAsync(string linkToken) =>
        Task.FromResult(store.Saved?.AcceptsLink(linkToken, clock.GetUtcNow()) == true);

    public async Task<Motion> EnrolAsync(string tenant, SignedBallot contact)
    {
        if (contact.Ballot.Action is not SetContact given)
            throw new GuardianException(GuardianError.BadBallot, "Enrolment takes a ballot that sets the contact.");

        var hash = await Checked.HashAsync(rpc, contact);
        await lifecycle.StartAsync(AsGuarded, (record, context) => record.Enrol(tenant, contact, hash, context));
        RequestVotes(hash);

        // A guardian that refuses this node says so at once, and the backend should hear of it in this reply.
        await effects.WhenTriedAsync<Effect.Forward>().WaitAsync(ForwardWait, clock).IgnoringFailure();
        var warnings = Record.ContactWarnings(given.Contact, store.NewContext()).ToArray();
        return Record.MotionOf(hash) with { Warnings = warnings.Length > 0 ? warnings : null };
    }

    public Task<AccountStatus> WatchAsync(string tenant, Policy policy, Contact contact) =>
        EnrolByBackendAsync(WatchedKind.KindName, tenant, policy, contact);

    public async Task<AccountStatus> EnrolByBackendAsync(string kind, string tenant, Policy policy, Contact contact)
    {
        store.Saved?.CheckBackendMayEnrol(tenant);
        policy = policy.ValidateForWatching();
        await lifecycle.StartAsync(new(store.Address, kinds[kind], policy), (record, context) =>
            record.EnrolByBackend(tenant, policy, contact, context)
        );
        await chain.RereadAsync((record, _) => record);
        return Record.ToStatus(store.NewContext());
    }

    public Task RemoveAsync(string tenant, int? standbyRank) =>
        store.ChangeIfEnrolledAsync((record, _) => record.Remove(tenant, standbyRank));

    public async Task ReceiveEndorsementAsync(SignedBallot endorsed, int standbyRank, bool answeredHere)
    {
        var hash = await Checked.HashAsync(rpc, endorsed);
        await lifecycle.StartAsync(AsGuarded, (record, context) =>
            record.StandBy(standbyRank).ReceiveEndorsement(endorsed, hash, answeredHere, context)
        );
    }

    public Task BackUpAsync(SignedBallot voted, bool answered, int rank)
    {
        var hash = Checked.Hash(voted);
        return store.ChangeIfEnrolledAsync((record, context) => record.BackUp(voted, hash, answered, rank, context));
    }

    public async Task<Motion> SubmitAsync(SignedBallot ballot)
    {
        Record.CheckHasGuardians();
        var hash = await Checked.HashAsync(rpc, ballot);
        await chain.RereadAsync((record, context) => record.Submit(ballot, hash, askUser: true, context));
        return RequestVotes(hash);
    }

    public async Task<Motion> RequestAsync(Ballot ballot, bool askUser)
    {
        Record.CheckHasGuardians();
        var hash = await Checked.HashAsync(rpc, new(ballot));
        await chain.RereadAsync((record, context) => record.Request(ballot, ref hash, askUser, context));
        return RequestVotes(hash);
    }

    public async Task<Motion> WithdrawAsync(Felt motion)
    {
        await store.ChangeAsync((record, _) => record.Withdraw(motion));
        return Record.MotionOf(motion);
    }

    public Task DenyAsync(int incident) => store.ChangeAsync((record, _) => record.Deny(incident));

    public Task AcknowledgeAsync(ulong block) => store.ChangeAsync((record, _) => record.Acknowledge(block));

    public Task ApplyBlockAsync(Activity activity) => chain.ApplyBlockAsync(activity);

    public Task ApplyPreConfirmedAsync(Activity? activity) => chain.ApplyPreConfirmedAsync(activity);

    public Task RewindAsync(ulong fork) => chain.RewindAsync(fork);

    public Task RetryVotesAsync()
    {
        effects.RetryVotes();
        return Task.CompletedTask;
    }

    public async Task<bool> LeaseNoticeAsync(string noticeId)
    {
        var leased = false;
        await store.ChangeIfEnrolledAsync((record, context) => record.LeaseNotice(noticeId, context, out leased));
        return leased;
    }

    public Task ReportDeliveryAsync(string noticeId, string? failure) =>
        store.ChangeIfEnrolledAsync((record, context) => record.ReportDelivery(noticeId, failure, context));

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        if (store.Saved is { IsIdle: false })
            await chain.RereadAsync((record, _) => record);
        await store.DropIdleReminderAsync();
    }

    public void Dispose() => store?.Dispose();

    private Motion RequestVotes(Felt motion)
    {
        effects.RetryVotes();
        return Record.MotionOf(motion);
    }
}
