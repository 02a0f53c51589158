using Guardian.Grains.Relaying;
using Guardian.Starknet.Accounts;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Guardian.Node.Tests.Relaying;

public sealed class RelayerTests : RelayTest
{
    [Fact]
    public async Task Locks_go_first_a_job_asked_twice_is_sent_once_and_a_revert_sinks_no_other()
    {
        await StartAsync(Patient);
        var (one, other) = (await NewUserAsync(), await NewUserAsync());
        var (doomed, ordinary, freeze) = (
            await ProposalAsync(one),
            await ProposalAsync(other),
            await FreezeAsync(other)
        );
        Mempool.Reset(Admission.Hold);
        var reverting = RelayAsync(doomed);
        var held = await AdmittedAsync(0);
        var proposing = RelayAsync(ordinary);
        await EnqueueAsync(ordinary);
        var freezing = Task.WhenAll(RelayAsync(freeze), RelayAsync(freeze with { }));
        await EnqueueAsync(freeze);

        (await Chain.Accounts[1].InvokeAsync([doomed.Call])).EnsureSucceeded();
        await Mempool.MineAsync(held);

        Assert.Equal(new RelayOutcome(Mempool.HashOf(held), "Guardian: vote already used"), await reverting);
        Assert.Null((await proposing).Refusal);
        Assert.Collection(
            Mempool.Offered.Skip(1),
            offer => Assert.True(Carries(offer, freeze), "The freeze did not go first."),
            offer => Assert.True(Carries(offer, ordinary))
        );
        Assert.All(await freezing, outcome => Assert.Equal(new(Mempool.HashOf(Mempool.Offered[1]), null), outcome));
    }

    [Fact]
    public async Task Locks_of_many_accounts_fly_together_and_all_land_after_a_crash()
    {
        await StartAsync(Patient);
        List<RelayJob> jobs = [];
        for (var i = 0; i < 4; i++)
            jobs.Add(await FreezeAsync(await NewUserAsync()));
        var nonce = await Chain.Payer.GetNonceAsync();
        Mempool.Reset(Admission.Lose);

        await Task.WhenAll(jobs.Select(EnqueueAsync));

        await OfferedAsync(3);
        var signed = Mempool.Offered;
        Assert.Equal([nonce, nonce + 1u, nonce + 2u, nonce + 3u], signed.Select(offer => offer.Nonce));
        await StopAsync();
        (await Chain.Accounts[1].InvokeAsync([jobs.Single(job => Carries(signed[1], job)).Call])).EnsureSucceeded();
        Mempool.Reset(Admission.Pass);
        await StartAsync(Patient);
        var outcomes = await Task.WhenAll(jobs.Select(RelayAsync));
        Assert.Equal(
            signed.Select(Mempool.HashOf).Order(),
            outcomes.Select(outcome => outcome.Transaction!.Value).Order()
        );
        Assert.Equal(Mempool.HashOf(signed[1]), outcomes.Single(outcome => outcome.Refusal is not null).Transaction);
    }

    [Fact]
    public async Task A_lock_that_is_dropped_from_the_middle_leaves_no_gap()
    {
        await StartAsync(Hasty with { MempoolLifetime = TimeSpan.FromMilliseconds(100) });
        var (first, second) = (await FreezeAsync(await NewUserAsync()), await FreezeAsync(await NewUserAsync()));
        Mempool.Reset(Admission.Lose);
        var done = RelayAsync(first);
        var lost = await OfferedAsync(0);
        var behind = RelayAsync(second);
        await Eventually.Found("the next nonce", () => Mempool.Offered.Find(offer => offer.Nonce > lost.Nonce));

        (await Chain.Accounts[1].InvokeAsync([first.Call])).EnsureSucceeded();

        Assert.Null((await done).Transaction);
        await Eventually.Found("the freed nonce", () =>
            Mempool.Offered.Find(offer => offer.Nonce == lost.Nonce && Carries(offer, second))
        );
        Mempool.Reset(Admission.Pass);
        Assert.Null((await behind).Refusal);
    }

    [Fact]
    public async Task A_rotation_that_someone_else_relayed_first_is_done()
    {
        await StartAsync(Patient);
        await using var wallet = Trial.Connect();
        var user = await NewUserAsync();
        await user.EnrolAsync(wallet.Client);
        Mempool.Reset(Admission.Hold);
        await wallet.Client.DenyAsync(user, await user.RobAsync());
        var ours = await AdmittedAsync(0);
        var signed = (await wallet.Client.GetStatusAsync(user.Address)).Motions.Single(IsRotation).Signed;

        (await Chain.Accounts[1].InvokeAsync([signed.Ballot.ToCall(signed.Votes)])).EnsureSucceeded();
        await Mempool.MineAsync(ours);

        // The queue is in order, so the revert has been reported once a later job is done.
        await RelayAsync(await ProposalAsync(await NewUserAsync()));
        var status = await wallet.Client.UntilAsync(user.Address, "the motion", now =>
            now.Motions.Single(IsRotation).IsFinished
        );
        var rotation = status.Motions.Single(IsRotation);
        Assert.False((await Chain.Client.GetTransactionReceiptAsync(Mempool.HashOf(ours)))!.Succeeded);
        Assert.Equal((MotionStage.Done, null), (rotation.Stage, rotation.Failure));
        Assert.Equal(1, await Chain.CountEventsAsync(user, "Rotated"));

        static bool IsRotation(Motion motion) => motion.Signed.Ballot.Action is Rotate;
    }

    [Fact]
    public async Task A_used_budget_survives_a_restart_and_stops_neither_a_lock_nor_another_account()
    {
        var tight = Patient with { DailyBudget = 1u };
        await StartAsync(tight);
        var user = await NewUserAsync();
        Assert.Null((await RelayAsync(await ProposalAsync(user))).Refusal);
        await StopAsync();
        await StartAsync(tight);

        var refused = await RelayAsync(await ProposalAsync(user));

        Assert.Null(refused.Transaction);
        Assert.Contains("relay budget for the account", refused.Refusal);
        Assert.Null((await RelayAsync(await FreezeAsync(user))).Refusal);
        Assert.Null((await RelayAsync(await ProposalAsync(await NewUserAsync()))).Refusal);
        var again = await FreezeAsync(user);
        Assert.Contains(
            "one every 10 minutes",
            (await Assert.ThrowsAsync<RelayException>(() => RelayAsync(again))).Message
        );
    }

    [Fact]
    public async Task Payers_that_cannot_pay_are_passed_over_and_fail_the_health_check()
    {
        var (poor, badKey) = (Chain.Accounts[1], Chain.Accounts[2]);
        var strk = new User(Chain.Client).Token;
        var fare = TestChain.Unestimated.Bounds!.Value.MaxFee();
        await poor.InvokeAsync(
            [strk.Transfer(Thief.Address, await Chain.BalanceAsync(poor.Address) - fare)],
            TestChain.Unestimated
        );
        await StartAsync(Patient, settings =>
            settings with
            {
                FurtherPayers =
                [
                    new(new SendingAccount(settings.Chain, new(0x404u), PrivateKey.Generate()), User.Strk(10)),
                    new(new SendingAccount(settings.Chain, badKey.Address, PrivateKey.Generate()), User.Strk(10)),
                    new(poor, FeeLimit: 1u) { LowBalance = User.Strk(1) },
                ],
            }
        );

        // This account's first choice is the second payer, so it meets all three before the good one.
        User user;
        do user = await NewUserAsync();
        while (((Felt)user.Address).ToBigInteger() % 4 != 1);
        var nonce = await Chain.Payer.GetNonceAsync();
        Assert.Null((await RelayAsync(await FreezeAsync(user))).Refusal);
        Assert.Equal(nonce + 1u, await Chain.Payer.GetNonceAsync());

        var alarm = await HealthAsync(text => text.Contains($"{badKey.Address} could not send"));
        Assert.Equal(HealthStatus.Unhealthy, alarm.Status);
        Assert.Contains($"{poor.Address} holds", alarm.Description);
        await Chain.Dev.MintAsync(poor.Address, User.Strk(1));
        await HealthAsync(text => !text.Contains($"{poor.Address}"));
    }

    private async Task<HealthReportEntry> HealthAsync(Func<string, bool> says)
    {
        var checks = Trial.Node.Services.GetRequiredService<HealthCheckService>();
        var report = await Waiting.ForAsync("the health check", async () =>
            await checks.CheckHealthAsync() is var now && says(now.Entries["relayer"].Description ?? "") ? now : null
        );
        return report.Entries["relayer"];
    }
}
