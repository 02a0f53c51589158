namespace Guardian.Node.Tests.Operators;

/// <summary>P6: a kill loses no answer, message or deadline, and applies none twice.</summary>
[Collection(FourProcesses.Name)]
public sealed class CrashTests(Networks networks)
{
    [Theory, OnBothChains]
    public async Task Silo_killed_between_the_incident_and_the_answer_finishes_the_job(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        var before = await network.Client.SeenAsync(user, await user.RobAsync());

        await network.KillWalletAsync();
        var meanwhile = await user.ForceTransferAsync(user.Owner, Thief.Address, 1u);
        await network.StartAllAsync();

        var after = await network.Client.DenyAsync(user, meanwhile);
        Assert.Equal(before.Outflows, after.Outflows);
        Assert.Equal([CauseKind.NearCap, CauseKind.OverCap], after.Incident!.Causes.Select(cause => cause.Kind));
        await user.OnChainAsync("the rotation", state => state.IsRotated);
        await network.Mail.ReceivesAsync(Network.AddressOf(user), "Was this you?");
        Assert.Equal(1, await network.Chain.CountEventsAsync(user, "Rotated"));
    }

    [Theory, OnBothChains]
    public async Task Answer_outlasts_a_kill_and_one_guardian_freezes_while_there_is_no_quorum(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        await Task.WhenAll(network.Guardians.Skip(1).Select(guardian => guardian.KillAsync()));
        await network.Client.DenyAsync(user, await user.RobAsync());
        Assert.False((await user.OnChainAsync("the freeze", state => state.IsFrozen)).IsRotated);

        await network.KillWalletAsync();
        await network.StartAllAsync();

        // Nobody calls the account: its reminder wakes it.
        await user.OnChainAsync("the rotation", state => state.IsRotated);
        Assert.Equal(1, await network.Chain.CountEventsAsync(user, "Rotated"));
    }

    [Theory, OnBothChains]
    public async Task Silo_killed_during_an_escape_completes_it_after_a_restart(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var (user, owner) = (await network.EnrolAsync(withRecoveryKey: false), Thief.FreshOwner());
        await network.Client.CarryAsync(await user.AnswerAsync(new Propose(Party.Quorum, owner)));

        // The guardians would complete it too, so they stay down.
        await network.KillWalletAsync();
        await Task.WhenAll(network.Guardians.Select(guardian => guardian.KillAsync()));
        await network.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromHours(73));
        Assert.Equal(user.Owner.PublicKey, (await user.Contract.GetStateAsync()).Owner);
        await network.Wallet.StartAsync();

        await user.OnChainAsync("the escape", state => state.Owner == owner.Key);
        await network.Mail.ReceivesAsync(Network.AddressOf(user), "is complete");
    }

    [Theory, OnBothChains]
    public async Task Mail_server_killed_in_mid_delivery_loses_no_message(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        var held = network.Mail.HoldAsync(Network.AddressOf(user));
        await user.RobAsync();
        await held;

        await network.Mail.KillAsync();
        var failing = await network.Client.UntilAsync(user.Address, "the failure", status =>
            status.Undelivered is [{ Failures: > 0 }]
        );
        network.Mail.Start();

        var mail = await network.Mail.ReceivesAsync(Network.AddressOf(user), "Was this you?");
        await network.Client.UntilAsync(user.Address, "the outbox to empty", status => status.Undelivered.Count == 0);
        Assert.StartsWith(
            failing.Undelivered[0].Id,
            Assert.Single(network.Mail.To(Network.AddressOf(user), "wallet")).MessageId
        );
        Assert.Contains($"Notice {failing.Undelivered[0].Id}", network.Wallet.Log);
        Assert.DoesNotContain(MailServer.LinkIn(mail).Fragment.Split('.')[1], network.Wallet.Log);
    }

    [Fact]
    [Trait("Chain", "Devnet")]
    public async Task RabbitMq_killed_in_mid_delivery_loses_no_message()
    {
        var network = await networks.GetAsync(ChainKind.Devnet);
        var (first, second) = (await network.EnrolAsync(), await network.EnrolAsync());

        // The first message is with a consumer and not yet acknowledged. The second has no broker to go to.
        var held = network.Mail.HoldAsync(Network.AddressOf(first));
        await first.RobAsync();
        await held;
        await network.Rabbit!.KillAsync();
        await network.Mail.KillAsync();
        network.Mail.Start();
        await network.Client.SeenAsync(second, await second.RobAsync());
        await Task.Delay(TimeSpan.FromSeconds(2));
        Assert.Empty(network.Mail.To(Network.AddressOf(second), "wallet"));
        await network.Rabbit.StartAsync();

        foreach (var user in new[] { first, second })
        {
            await network.Mail.ReceivesAsync(Network.AddressOf(user), "Was this you?");
            await network.Client.UntilAsync(user.Address, "the outbox to empty", status =>
                status.Undelivered.Count == 0
            );
            Assert.Single(network.Mail.To(Network.AddressOf(user), "wallet"));
        }
    }
}
