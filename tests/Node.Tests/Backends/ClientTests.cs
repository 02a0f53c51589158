using Guardian.Client;
using Guardian.Grains;
using Guardian.Grains.Notices;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Policies;
using Guardian.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Guardian.Node.Tests.Backends;

[Collection(OneOffice.Name)]
public class ClientTests(Office office)
{
    [Fact]
    public async Task Payment_check_agrees_with_the_chain_and_with_who_is_asked()
    {
        var (tenant, user) = await office.EnrolAsync();
        var (client, token) = (tenant.Client, user.Token.Address);
        Task<PaymentCheck> CheckAsync(Amount amount) => client.CheckPaymentAsync(user.Address, token, amount);

        Assert.Equal(new(PaymentVerdict.Allowed, 0u, WillAsk: false), await CheckAsync(User.Strk(100)));
        var small = await user.SendAsync(user.Owner, user.Token.Transfer(Thief.Address, User.Strk(100)));
        Assert.Null((await client.SeenAsync(user, small)).Incident);

        var headroom = Assert.Single(await client.GetHeadroomAsync(user.Address));
        Assert.Equal(new(PaymentVerdict.OverCap, 1u, WillAsk: false), await CheckAsync(headroom.Available + 1u));
        await Assert.ThrowsAnyAsync<Exception>(() =>
            user.As(user.Owner).EstimateAsync([user.Token.Transfer(Thief.Address, headroom.Available + 1u)])
        );
        Assert.Equal(new(PaymentVerdict.OverBalance, 2u, WillAsk: false), await CheckAsync(headroom.Balance + 2u));
        Assert.Equal(PaymentVerdict.Unlisted, (await client.CheckPaymentAsync(user.Address, new(0x99u), 1u)).Verdict);

        Assert.Equal(new(PaymentVerdict.Allowed, 0u, WillAsk: true), await CheckAsync(headroom.Available));
        var large = await user.SendAsync(user.Owner, user.Token.Transfer(Thief.Address, headroom.Available));
        Assert.Equal(IncidentStage.Open, (await client.SeenAsync(user, large)).Incident!.Stage);

        await office.Chain.ActAsync(user, new Freeze(), user.Owner);
        Assert.Equal(PaymentVerdict.Frozen, (await CheckAsync(0u)).Verdict);
    }

    [Fact]
    public async Task Asking_ahead_twice_is_one_motion_and_lets_the_payment_through_once_answered()
    {
        var (tenant, user) = await office.EnrolAsync();
        var (client, amount) = (tenant.Client, User.Strk(700));

        var asked = await Task.WhenAll(
            Enumerable.Range(0, 3).Select(_ => client.AskAheadAsync(user.Address, user.Token.Address, amount))
        );

        Assert.Single(asked.DistinctBy(motion => motion.Hash));
        Assert.Equal(
            GuardianError.BadSignature,
            await Tenant.RefusalAsync(() =>
                client.AnswerAsync(user.Address, asked[0].Hash, Answer.Sign(asked[0].Signed.Ballot, user.Owner))
            )
        );
        await AnswerAsync(client, user, asked[0]);
        Assert.Equal(
            new(PaymentVerdict.Allowed, 0u, WillAsk: false),
            await client.CheckPaymentAsync(user.Address, user.Token.Address, amount)
        );
        var paid = await user.SendAsync(user.Owner, user.Token.Transfer(Thief.Address, amount));
        Assert.Null((await client.SeenAsync(user, paid)).Incident);
    }

    [Fact]
    public async Task It_was_me_closes_the_incident_only_with_the_users_answer()
    {
        var (tenant, user) = await office.EnrolAsync();
        var shown = await tenant.Client.SeenAsync(user, await user.RobAsync());

        var motion = (await tenant.Client.ConfirmAsync(user.Address, shown.Block))!;

        Assert.Equal(IncidentStage.Open, (await tenant.Client.GetStatusAsync(user.Address)).Incident!.Stage);
        await AnswerAsync(tenant.Client, user, motion);
        Assert.Equal(IncidentStage.Confirmed, (await tenant.Client.GetStatusAsync(user.Address)).Incident!.Stage);
    }

    [Fact]
    public async Task Recovery_starts_once_and_can_be_cancelled_before_and_after_it_is_on_the_chain()
    {
        var (tenant, user) = await office.EnrolAsync(withRecoveryKey: false);
        var (client, key) = (tenant.Client, Thief.FreshOwner().Key);

        var early = await client.StartRecoveryAsync(user.Address, key);
        Assert.Equal(MotionStage.Failed, (await client.CancelRecoveryAsync(user.Address, early.Hash)).Stage);
        Assert.Equal(GuardianError.BadBallot, await Tenant.RefusalAsync(() => AnswerAsync(client, user, early)));

        var recovery = await client.StartRecoveryAsync(user.Address, key);
        await AnswerAsync(client, user, recovery);
        Assert.Equal(recovery.Hash, (await user.Contract.GetStateAsync()).ProposalOf(Party.Quorum)!.Id);
        Assert.Equal(recovery.Hash, (await client.StartRecoveryAsync(user.Address, key)).Hash);
        Assert.Equal(GuardianError.AccountBusy, await Tenant.RefusalAsync(() => client.RemoveAsync(user.Address)));

        var cancel = await client.CancelRecoveryAsync(user.Address, recovery.Hash);
        await AnswerAsync(client, user, cancel);
        Assert.Empty((await user.Contract.GetStateAsync()).Proposals);
        Assert.Equal(cancel.Hash, (await client.CancelRecoveryAsync(user.Address, recovery.Hash)).Hash);
        var feed = await tenant.FollowUntilAsync(next => next.Kind == FeedKinds.ProposalEnded);
        Assert.Equal(recovery.Hash, feed.Single(next => next.Kind == FeedKinds.Proposed).Proposal!.Id);
    }

    [Fact]
    public async Task Feed_tells_a_theft_in_order_and_resumes_from_any_id()
    {
        var (tenant, user) = await office.EnrolAsync();
        var following = tenant.FollowUntilAsync(next =>
            next.Motion is { Stage: MotionStage.Done, Signed.Ballot.Action: Rotate }
        );

        await tenant.Client.DenyAsync(user, await user.RobAsync());

        var feed = await following;
        Assert.Equal(Enumerable.Range(1, feed.Count), feed.Select(next => (int)next.Id));

        // When the votes are slow, a freeze comes before the rotation.
        Assert.Single(feed, next => next.Kind == FeedKinds.Frozen);
        if (!feed.Any(next => next.Motion?.Signed.Ballot.Action is Freeze))
            Assert.Equal(FeedKinds.Frozen, feed[^2].Kind);
        Assert.Equal(
            [
                "enrolled",
                "motion Done",
                "incident Open",
                "incident Denied",
                "motion Voting",
                "new_epoch",
                "motion Done",
            ],
            feed.Where(next => next.Kind != FeedKinds.Frozen && next.Motion?.Signed.Ballot.Action is not Freeze)
                .Select(next => $"{next.Kind} {next.Incident?.Stage}{next.Motion?.Stage}".Trim())
        );
        Assert.Equal([4, 5], (await tenant.Client.GetEventsAsync(after: 3, limit: 2)).Select(next => next.Id));
        Assert.Equal(GuardianError.FeedExpired, await Tenant.RefusalAsync(() => tenant.Client.GetEventsAsync(1000)));
        Assert.Equal(
            GuardianError.AccountBusy,
            await Tenant.RefusalAsync(() => tenant.Client.RemoveAsync(user.Address))
        );
    }

    [Fact]
    public async Task Removed_account_is_erased_and_can_be_enrolled_by_anyone()
    {
        var (first, second) = (await office.AddTenantAsync(), await office.AddTenantAsync());
        var account = office.Chain.Accounts[^2].Address;
        var policy = new Policy([Cap.OfShare(Sandbox.DevChain.Strk, 5000)]);
        await first.Client.WatchAsync(account, policy, new("ada@example.org"));

        await first.Client.RemoveAsync(account);
        await first.Client.RemoveAsync(account);

        Assert.Equal(GuardianError.NotEnrolled, await Tenant.RefusalAsync(() => first.Client.GetStatusAsync(account)));
        await first.FollowUntilAsync(next => next.Kind == FeedKinds.Removed);
        Assert.Empty((await first.Client.ListAccountsAsync()).Accounts);
        var services = office.Trial.Node.Services;
        await Eventually.True("the erasure", async () =>
            await services.GetRequiredService<IGrainFactory>().Account(account).GetSummaryAsync() is null
        );
        Assert.DoesNotContain(account, await new AccountDirectory(services.GetRequiredService<Database>()).LoadAsync());
        Assert.Equal(
            "bo@example.org",
            (await second.Client.WatchAsync(account, policy, new("bo@example.org"))).Contact!.Email
        );
    }

    [Fact]
    public async Task Nodes_own_guardian_goes_on_watching_a_removed_account()
    {
        var (tenant, user) = await office.EnrolAsync();
        await tenant.Client.RemoveAsync(user.Address);

        await user.RobAsync();

        var account = office.Trial.Node.Services.GetRequiredService<IGrainFactory>().Account(user.Address);
        await Eventually.True("the guardian's incident", async () => (await account.GetCausesAsync()).Count > 0);
        Assert.Equal(
            GuardianError.NotEnrolled,
            await Tenant.RefusalAsync(() => tenant.Client.DenyAsync(user.Address, 1))
        );
    }

    [Fact]
    public async Task Enrolment_with_no_answer_gives_the_backend_nothing_but_a_link_for_the_user()
    {
        var (tenant, user) = (await office.AddTenantAsync(), await office.DeployAsync());
        var ballot = await tenant.Client.DraftAsync(
            user.Address,
            new SetContact(new("new@example.org"), DateTimeOffset.UtcNow)
        );

        var pending = await tenant.Client.EnrolAsync(new(ballot));

        Assert.Equal(MotionStage.Voting, pending.Stage);
        Assert.Equal(
            GuardianError.NotEnrolled,
            await Tenant.RefusalAsync(() => tenant.Client.GetStatusAsync(user.Address))
        );
        var letter = await Eventually.Found("the link", () =>
            office.Trial.Inbox.Alerts().FirstOrDefault(letter => letter.Notice.Account == user.Address)
        );
        Assert.Equal((NoticeKind.AnswerNeeded, "new@example.org"), (letter.Notice.Kind, letter.Notice.To));
        Assert.Equal(
            MotionStage.Done,
            (await tenant.Client.EnrolAsync(SignedBallot.Answered(ballot, user.AnswerKey))).Stage
        );
        await tenant.FollowUntilAsync(next => next.Kind == FeedKinds.Enrolled);
    }

    [Fact]
    public async Task Call_ends_when_cancelled_and_fails_as_unavailable_when_no_silo_answers()
    {
        var tenant = await office.AddTenantAsync();
        using var soon = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            tenant.Client.GetEventsAsync(0, wait: TimeSpan.FromSeconds(20), cancellation: soon.Token)
        );

        using var closed = Loopback.Reserve();
        await using var wallet = new Wallet(options =>
            (options.Gateways, options.ApiKey, options.Patience) = (
                [$"{closed.LocalEndPoint}"],
                tenant.Key,
                TimeSpan.Zero
            )
        );
        Assert.Equal(GuardianError.Unavailable, await Tenant.RefusalAsync(() => wallet.Client.ListAccountsAsync()));
    }

    [Theory]
    [InlineData(null, "127.0.0.1:1", "ApiKey is missing")]
    [InlineData("key", "127.0.0.1", "not host:port")]
    [InlineData("key", "guardian.example:30000", "Certificate is missing")]
    public void Options_that_cannot_work_are_named(string? key, string gateway, string expected)
    {
        using var services = new ServiceCollection()
            .AddGuardianClient(options => (options.ApiKey, options.Gateways) = (key, [gateway]))
            .BuildServiceProvider();

        var error = Assert.Throws<OptionsValidationException>(
            services.GetRequiredService<IStartupValidator>().Validate
        );

        Assert.Contains(expected, error.Message);
    }

    private static async Task AnswerAsync(IGuardianClient client, User user, Motion motion)
    {
        await client.AnswerAsync(user.Address, motion.Hash, Answer.Sign(motion.Signed.Ballot, user.AnswerKey));
        await client.UntilDoneAsync(user.Address, other => other.Hash == motion.Hash);
    }
}
