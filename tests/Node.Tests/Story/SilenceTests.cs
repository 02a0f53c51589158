using Guardian.Grains.Notices;

namespace Guardian.Node.Tests.Story;

[Collection(OneNode.Name)]
public sealed class SilenceTests(Trials trials)
{
    [Theory, OnBothChains]
    public async Task Silence_reminds_then_freezes_before_headroom_returns_and_renews_the_freeze(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        var returns = (await node.Client.SeenAsync(user, await user.RobAsync())).Headrooms[0].ReturnsAt!.Value;

        var later = await node.AdvanceAsync(user, TimeSpan.FromHours(2));
        await node.LetterAsync(user, NoticeKind.Reminder);
        Assert.DoesNotContain(later.Motions, motion => motion.Automatic);

        await node.Chain.Dev.AdvanceTimeAsync(later.Incident!.FreezeAt!.Value - later.Chain.Now);
        var frozen = await user.OnChainAsync("the freeze", state => state.IsFrozen);
        Assert.True(frozen.Now < returns);
        await node.LetterAsync(user, NoticeKind.Frozen);

        await node.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromHours(60));
        Assert.False(
            (await user.OnChainAsync("the renewal", state => state.FrozenUntil > frozen.FrozenUntil)).IsRotated
        );
    }

    [Theory, OnBothChains]
    public async Task Silence_cancels_the_owners_proposal_before_it_matures(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        await node.Chain.ActAsync(
            user,
            new Propose(Party.Owner, new NewRecoveryKey(PrivateKey.Generate().PublicKey)),
            user.Owner
        );
        Assert.Contains((await node.LetterAsync(user, NoticeKind.WasThisYou)).Notice.Lines, line =>
            line.Contains("set a new recovery key")
        );

        await node.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromHours(55));

        Assert.Equal(
            user.Recovery.PublicKey,
            (await user.OnChainAsync("the cancellation", state => state.Proposals.Count == 0)).Recovery
        );
    }

    [Theory, OnBothChains]
    public async Task Confirmed_proposal_is_completed_and_not_cancelled(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var (user, recovery) = (await node.EnrolAsync(), PrivateKey.Generate().PublicKey);
        var (ballot, receipt) = await node.Chain.ActAsync(
            user,
            new Propose(Party.Owner, new NewRecoveryKey(recovery)),
            user.Owner
        );
        await node.Client.SeenAsync(user, receipt);

        await node.Client.CarryAsync(await user.AnswerAsync(new Confirm(ballot.Hash())));
        Assert.DoesNotContain((await node.AdvanceAsync(user, TimeSpan.FromHours(60))).Motions, motion =>
            motion.Automatic
        );
        await node.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromHours(12));

        await user.OnChainAsync("the change", state => state.Recovery == recovery);
    }

    [Theory, OnBothChains]
    public async Task Policy_can_opt_out_of_acting_on_silence(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync(adjust: policy => policy with { ActOnSilence = false });
        await user.RobAsync();
        await node.Client.SeenAsync(
            user,
            (await node.Chain.ActAsync(user, new Propose(Party.Owner, Thief.FreshOwner()), user.Owner)).Receipt
        );

        var status = await node.AdvanceAsync(user, TimeSpan.FromHours(71));

        Assert.Equal(IncidentStage.Open, status.Incident!.Stage);
        Assert.DoesNotContain(status.Motions, motion => motion.Automatic);
    }

    [Theory, OnBothChains]
    public async Task Slow_drain_opens_an_incident(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();

        List<CauseKind?> causes = [];
        for (var day = 0; day < 3; day++)
        {
            var status = await node.Client.SeenAsync(
                user,
                await user.SendAsync(user.Owner, user.Token.Transfer(Thief.Address, User.Strk(180)))
            );
            causes.Add(status.Incident?.Causes.Single().Kind);
            await node.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromHours(31));
        }

        Assert.Equal([null, null, CauseKind.SlowDrain], causes);
    }

    [Theory, OnBothChains]
    public async Task Burning_the_fee_budget_opens_an_incident(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync(adjust: policy => policy with { FeeBudget = User.Strk(1) });

        List<CauseKind?> causes = [];
        for (var i = 0; i < 3; i++)
        {
            causes.Add(
                (
                    await node.Client.SeenAsync(
                        user,
                        await user.SendAsync(user.Owner, user.Token.Transfer(Thief.Address, 0u))
                    )
                )
                    .Incident?.Causes.Single()
                    .Kind
            );
        }

        Assert.Equal([null, null, CauseKind.NearFeeBudget], causes);
    }
}
