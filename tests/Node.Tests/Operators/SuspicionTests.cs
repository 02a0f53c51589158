namespace Guardian.Node.Tests.Operators;

/// <summary>"Not me" is aimed at the key that did it.</summary>
[Collection(FourProcesses.Name)]
[Trait("Chain", "Devnet")]
public sealed class SuspicionTests(Networks networks)
{
    [Theory, InlineData(ChainKind.Devnet)]
    public async Task Not_me_about_a_stolen_recovery_key_cancels_its_escape_and_does_not_rotate_to_it(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();

        // The user's own large payment gives guardians a cause against the owner key as well.
        await user.RobAsync();
        var (_, escape) = await network.Chain.ActAsync(
            user,
            new Propose(Party.Recovery, Thief.FreshOwner()),
            user.Recovery
        );
        await network.Client.DenyAsync(user, escape);

        await user.OnChainAsync("the cancellation", state => state.Proposals.Count == 0 && state.IsFrozen);
        await network.CaughtUpAsync(user);
        Assert.DoesNotContain((await network.Client.GetStatusAsync(user.Address)).Motions, motion =>
            motion.Signed.Ballot.Action is Rotate
        );
        foreach (var guardian in network.Guardians)
        {
            Assert.Equal(
                "The recovery key is under suspicion.",
                (await Peers.AskAsync(network.Wallet, guardian, new(await user.DraftAsync(new Rotate())))).Reason
            );
        }

        Assert.Equal(user.Owner.PublicKey, (await user.Contract.GetStateAsync()).Signer);

        // The owner and the quorum replace it.
        var replace = await user.AnswerAsync(new MakeChange(new NewRecoveryKey(PrivateKey.Generate().PublicKey)));
        await network.Client.CarryAsync(replace.With(replace.Ballot.Sign(user.Owner)));
        await network.Client.UntilAsync(user.Address, "the doubt to end", status =>
            status.Incident!.Causes.All(cause => cause.Party != Party.Recovery)
        );
    }

    [Theory, InlineData(ChainKind.Devnet)]
    public async Task Approvals_under_the_threshold_on_three_days_running_open_an_incident(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();

        List<CauseKind?> causes = [];
        for (var day = 1u; day <= 3; day++)
        {
            await network.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromHours(26));
            var approval = await user.SendAsync(user.Owner, user.Token.Approve(new(0xbad0 + day), User.Strk(150)));
            causes.Add((await network.Client.SeenAsync(user, approval)).Incident?.Causes.Single().Kind);
        }

        Assert.Equal([null, null, CauseKind.NearCap], causes);
        Assert.Contains(
            "0xbad1 may take 150 STRK",
            (await network.Mail.ReceivesAsync(Network.AddressOf(user), "Was this you?")).TextBody
        );
    }

    [Theory, InlineData(ChainKind.Devnet)]
    public async Task With_the_wallet_stopped_and_the_user_silent_the_guardians_freeze_the_account(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        await network.KillWalletAsync();
        await user.RobAsync();
        var returns = (await user.Contract.GetHeadroomAsync(user.Token.Address)).ReturnsAt!.Value;
        await network.Mail.ReceivesAsync(Network.AddressOf(user), "Was this you?", from: network.Guardians[0].Name);

        await network.Chain.Dev.AdvanceTimeAsync(returns.AddMinutes(-9) - (await user.Contract.GetStateAsync()).Now);

        Assert.True((await user.OnChainAsync("the freeze", state => state.IsFrozen)).Now < returns);
    }

    [Theory, InlineData(ChainKind.Devnet)]
    public async Task With_every_key_lost_only_votes_by_hand_start_the_slow_escape(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var (user, owner) = (await network.EnrolAsync(), Thief.FreshOwner());
        var ballot = Ballot.For(
            await user.Contract.GetStateAsync(),
            new Propose(Party.Quorum, owner),
            TimeSpan.FromDays(2)
        );
        await network.Client.SubmitAsync(new(ballot));
        await network.Client.UntilAsync(user.Address, "the guardians' replies", status =>
            status.Motions[^1].Abstentions.Count(reply => reply.Kind == AbstentionKind.NeedsAnswer) == 3
        );

        await network.Client.SubmitAsync(new SignedBallot(ballot).With(ballot.Sign(network.Guardians[0].Key)));
        await network.Client.CarryAsync(new SignedBallot(ballot).With(ballot.Sign(network.Guardians[2].Key)));

        Assert.Equal(user.Owner.PublicKey, (await user.Contract.GetStateAsync()).Owner);
        await network.Mail.ReceivesAsync(Network.AddressOf(user), "has started");
        await network.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromHours(73));
        await user.OnChainAsync("the escape", state => state.Owner == owner.Key);
    }
}
