using Guardian.Grains.Relaying;

namespace Guardian.Node.Tests.Relaying;

public sealed class StuckTransactionTests : RelayTest
{
    [Fact]
    public async Task A_stuck_transaction_is_outbid_up_to_the_ceiling_and_an_earlier_hash_may_still_land()
    {
        var ceiling = User.Strk(1) / 50u;
        await StartAsync(Hasty, settings => settings with { Payer = new(settings.Payer.Account, ceiling) });
        var job = await FreezeAsync(await NewUserAsync());
        Mempool.Reset(Admission.Hold);

        var relaying = RelayAsync(job);
        var first = await AdmittedAsync(0);
        await AdmittedAsync(2);
        await Eventually.True("the ceiling", () =>
            Task.FromResult(
                Proxy
                    .Methods.Reverse()
                    .TakeWhile(method => method != "starknet_addInvokeTransaction")
                    .Count(method => method == "starknet_estimateFee") >= 2
                    || Mempool.Offered[^1].MaxFee > ceiling
            )
        );

        Assert.Equal(Mempool.Offered, Mempool.Admitted);
        Assert.All(Mempool.Offered, offer => Assert.True(offer.MaxFee <= ceiling && offer.Nonce == first.Nonce));
        await Mempool.MineAsync(first);
        Assert.Equal(new RelayOutcome(Mempool.HashOf(first), null), await relaying);
    }

    [Fact]
    public async Task A_lock_carries_a_tip_from_its_first_bid_and_another_job_none()
    {
        await StartAsync(Patient);
        var user = await NewUserAsync();
        Mempool.Reset(Admission.Pass);

        await RelayAsync(await ProposalAsync(user));
        await RelayAsync(await FreezeAsync(user));

        Assert.Equal([false, true], Mempool.Offered.Select(offer => offer.Tip > 0));
    }

    [Fact]
    public async Task A_dropped_transaction_is_sent_again_at_no_higher_price()
    {
        await StartAsync(Hasty);
        var job = await FreezeAsync(await NewUserAsync());
        Mempool.Reset(Admission.Lose);

        var relaying = RelayAsync(job);
        var first = await OfferedAsync(0);
        await OfferedAsync(2);
        Mempool.Reset(Admission.Pass);

        Assert.Equal(new RelayOutcome(Mempool.HashOf(first), null), await relaying);
    }

    [Fact]
    public async Task After_the_mempools_timeout_a_job_is_priced_again_and_one_that_is_done_frees_its_nonce()
    {
        await StartAsync(Hasty with { MempoolLifetime = TimeSpan.FromMilliseconds(100) });
        var user = await NewUserAsync();
        var job = await FreezeAsync(user);
        Mempool.Reset(Admission.Lose);
        var relaying = RelayAsync(job);
        var lost = await OfferedAsync(0);

        (await Chain.Accounts[1].InvokeAsync([job.Call])).EnsureSucceeded();

        Assert.Equal(new RelayOutcome(null, "Guardian: vote already used"), await relaying);
        Mempool.Reset(Admission.Pass);
        Assert.Null((await RelayAsync(await FreezeAsync(user))).Refusal);
        Assert.Equal(lost.Nonce, Assert.Single(Mempool.Offered).Nonce);
    }

    [Fact]
    public async Task A_dropped_job_whose_contract_speaks_of_nonces_does_not_hold_its_payer()
    {
        await StartAsync(Hasty with { MempoolLifetime = TimeSpan.FromMilliseconds(100) });
        var job = await ProposalAsync(await NewUserAsync());
        Mempool.Reset(Admission.Lose);
        var relaying = RelayAsync(job);
        await OfferedAsync(0);

        Mempool.Panic = "Invalid transaction nonce";

        await Assert.ThrowsAsync<RelayException>(() => relaying);
    }

    [Fact]
    public async Task A_transaction_signed_before_a_crash_is_the_one_that_is_sent_after_it()
    {
        await StartAsync(Patient);
        var user = await NewUserAsync();
        var job = await FreezeAsync(user);
        Mempool.Reset(Admission.Lose);
        await EnqueueAsync(job);
        var signed = await OfferedAsync(0);

        await StopAsync();
        Mempool.Reset(Admission.Pass);
        await StartAsync(Patient);

        var next = await RelayAsync(await ProposalAsync(user));
        Assert.Equal([Mempool.HashOf(signed), next.Transaction!.Value], Mempool.Offered.Select(Mempool.HashOf));
        Assert.Equal(new RelayOutcome(Mempool.HashOf(signed), null), await RelayAsync(job));
        Assert.Equal(signed.Nonce + 2u, await Chain.Payer.GetNonceAsync());
    }

    [Fact]
    public async Task A_job_whose_nonce_went_to_another_transaction_takes_the_next()
    {
        await StartAsync(Patient);
        var user = await NewUserAsync();
        Mempool.Reset(Admission.Lose);
        var relaying = RelayAsync(await FreezeAsync(user));
        var lost = await OfferedAsync(0);
        Mempool.Reset(Admission.Pass);

        await Chain.Payer.InvokeAsync([user.Token.Transfer(user.Address, 1u)]);

        Assert.Null((await relaying).Refusal);
        Assert.Equal(lost.Nonce + 1u, Assert.Single(Mempool.Offered).Nonce);
    }

    [Fact]
    public async Task A_reorg_that_undoes_an_earlier_nonce_leaves_no_gap()
    {
        await StartAsync(Hasty);
        var user = await NewUserAsync();
        await RelayAsync(await ProposalAsync(user));
        Mempool.Reset(Admission.Lose);
        var relaying = RelayAsync(await FreezeAsync(user));
        var lost = await OfferedAsync(0);

        await Chain.Dev.AbortBlocksAsync(await Chain.Client.GetBlockNumberAsync());
        await Eventually.Found("the earlier nonce", () => Mempool.Offered.Find(offer => offer.Nonce < lost.Nonce));
        Mempool.Reset(Admission.Pass);

        Assert.Null((await relaying).Refusal);
        Assert.True((await user.Contract.GetStateAsync()).IsFrozen);
    }

    [Fact]
    public async Task A_lock_takes_the_nonce_of_a_stuck_job_that_is_none()
    {
        await StartAsync(Hasty with { ReplaceAfter = TimeSpan.FromMilliseconds(300) });
        var (slow, urgent) = (await ProposalAsync(await NewUserAsync()), await FreezeAsync(await NewUserAsync()));
        Mempool.Reset(Admission.Hold);
        var proposing = RelayAsync(slow);
        var stuck = await AdmittedAsync(0);

        var freezing = RelayAsync(urgent);
        var freeze = await Eventually.Found("the freeze", () => Mempool.Admitted.Find(offer => Carries(offer, urgent)));
        await Mempool.MineAsync(freeze);

        Assert.Equal(stuck.Nonce, freeze.Nonce);
        Assert.Equal(new RelayOutcome(Mempool.HashOf(freeze), null), await freezing);
        Assert.Null((await proposing).Refusal);
    }
}
