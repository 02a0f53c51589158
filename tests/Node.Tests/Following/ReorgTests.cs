using Guardian.Grains.Notices;

namespace Guardian.Node.Tests.Following;

[Collection(OneNode.Name)]
public sealed class ReorgTests(Trials trials)
{
    [Theory, OnBothChains]
    public async Task Blocks_aborted_before_the_incident_leave_no_outflow_and_the_theft_that_follows_ends_safely(
        ChainKind kind
    )
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        var small = await user.SendAsync(user.Owner, user.Token.Transfer(Thief.Address, User.Strk(100)));
        Assert.Single((await node.Client.SeenAsync(user, small)).Outflows);

        await node.Chain.Dev.AbortBlocksAsync(small.BlockNumber!.Value);
        var theft = await user.RobAsync();

        var status = await node.Client.UntilAsync(user.Address, "the incident", status => status.Incident is not null);
        Assert.Equal(
            (small.BlockNumber, theft.TransactionHash),
            (theft.BlockNumber, Assert.Single(status.Outflows).Transaction)
        );
        await node.Client.DenyAsync(user, theft);
        await user.OnChainAsync("the rotation", state => state.IsRotated);
    }

    [Theory, OnBothChains]
    public async Task Theft_aborted_after_the_incident_is_withdrawn_and_not_me_still_locks_the_key_out(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        var (balance, theft) = (await user.GetBalanceAsync(), await user.RobAsync());
        await node.LetterAsync(user, NoticeKind.WasThisYou);

        await UndoAsync(node.Chain, theft.BlockNumber!.Value);

        var status = await node.Client.UntilAsync(user.Address, "the reorg", status =>
            status.Incident!.Stage == IncidentStage.Undone
        );
        Assert.Equal(
            (0, Amount.Zero, null),
            (status.Outflows.Count, status.Headrooms[0].Spent, status.Incident!.FreezeAt)
        );
        await node.Client.DenyAsync(user.Address, status.Incident.Number);
        await user.OnChainAsync("the rotation", state => state.IsRotated);
        Assert.Equal(balance, await user.GetBalanceAsync());
    }

    [Theory, OnBothChains(false), OnBothChains(true)]
    public async Task Rotation_that_was_aborted_is_sent_again(ChainKind kind, bool withTheTheft)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        var theft = await user.RobAsync();
        await node.Client.DenyAsync(user, theft);
        var landed = await node.Client.UntilAsync(user.Address, "the rotation's block", status =>
            status.Motions.Any(motion => motion is { Block: not null, Signed.Ballot.Action: Rotate })
        );

        await UndoAsync(
            node.Chain,
            withTheTheft
                ? theft.BlockNumber!.Value
                : landed.Motions.First(motion => motion.Signed.Ballot.Action is Rotate).Block!.Value
        );

        await user.OnChainAsync("the second rotation", state => state.IsRotated);
        Assert.Equal(1, await node.Chain.CountEventsAsync(user, "Rotated"));
        await node.Client.CarryAsync(await user.SetOwnerAsync(PrivateKey.Generate().PublicKey));
        var end = await node.Client.UntilAsync(user.Address, "the incident's end", status =>
            status.Incident!.Stage == IncidentStage.Resolved
        );
        Assert.Equal(withTheTheft ? 0 : 1, end.Outflows.Count);
    }

    [Theory, OnBothChains]
    public async Task Rotation_and_new_owner_key_that_were_both_aborted_land_again_in_order(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var (user, owner) = (await node.EnrolAsync(), PrivateKey.Generate().PublicKey);
        var theft = await user.RobAsync();
        await node.Client.DenyAsync(user, theft);
        await user.OnChainAsync("the rotation", state => state.IsRotated);
        await node.Client.CarryAsync(await user.SetOwnerAsync(owner));
        await node.Client.UntilAsync(user.Address, "the incident's end", status =>
            status.Incident!.Stage == IncidentStage.Resolved
        );

        await UndoAsync(node.Chain, theft.BlockNumber!.Value + 1);

        await user.OnChainAsync("the new owner key", state => state.Signer == owner && !state.IsFrozen);
    }

    [Theory, OnBothChains]
    public async Task Freeze_and_escape_that_were_aborted_are_sent_again_and_the_timer_starts_anew(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync(withRecoveryKey: false);
        var theft = await user.RobAsync();
        await node.Client.DenyAsync(user, theft);
        await user.OnChainAsync("the freeze", state => state.IsFrozen);
        await node.Client.CarryAsync(await user.AnswerAsync(new Propose(Party.Quorum, Thief.FreshOwner())));
        var first = await node.LetterAsync(user, NoticeKind.EscapeStarted);
        var due = (await user.Contract.GetStateAsync()).Proposals[0].ReadyAt;

        await UndoAsync(node.Chain, theft.BlockNumber!.Value + 1, TimeSpan.FromMinutes(20));

        var again = await user.OnChainAsync("the escape", state => state.Proposals.Count == 1 && state.IsFrozen);
        Assert.True(again.Proposals[0].ReadyAt >= due.AddMinutes(19));
        var second = await Eventually.Found("the new date", () =>
            node.Letters(user)
                .LastOrDefault(letter => letter.Notice.Kind == NoticeKind.EscapeStarted && letter != first)
        );
        Assert.Contains(Protocol.Words.Wording.Of(again.Proposals[0].ReadyAt), second.Notice.Lines[0]);
    }

    [Theory, OnBothChains]
    public async Task Revocation_that_was_aborted_is_sent_again(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        await node.Client.DenyAsync(
            user,
            await user.SendAsync(user.Owner, user.Token.Approve(Thief.Address, User.Strk(500)))
        );
        await Eventually.True("the revocation", async () =>
            (await user.Token.GetAllowanceAsync(user.Address, Thief.Address)).IsZero
        );
        var revocation = await node.Chain.Client.GetBlockNumberAsync();
        await node.Client.UntilAsync(user.Address, "its block", status => status.Block == revocation);

        await UndoAsync(node.Chain, revocation);

        await Eventually.True("the second revocation", async () =>
            (await user.Token.GetAllowanceAsync(user.Address, Thief.Address)).IsZero
        );
    }

    [Fact]
    public async Task Account_enrolled_in_a_block_that_is_aborted_misses_nothing_of_the_new_chain()
    {
        var node = await trials.GetAsync(ChainKind.Sandbox);
        var user = await User.DeployAsync(node.Chain.Client, node.Trial.Guardians);
        var before = await user.SendAsync(user.Owner, user.Token.Transfer(Thief.Address, 1u));
        await user.EnrolAsync(node.Client);

        await node.Chain.Dev.AbortBlocksAsync(before.BlockNumber!.Value);
        var theft = await user.RobAsync();

        var status = await node.Client.UntilAsync(user.Address, "the incident", status => status.Incident is not null);
        Assert.Equal(theft.TransactionHash, Assert.Single(status.Outflows).Transaction);
    }

    [Fact]
    public async Task Reorg_more_than_5000_blocks_deep_is_undone()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var node = await Watcher.StartAsync(chain.Client, settings => settings);
        var user = await User.DeployAsync(chain.Client, node.Trial.Guardians);
        await user.EnrolAsync(node.Client);
        var kept = await user.SendAsync(user.Owner, user.Token.Transfer(Thief.Address, 5u));
        var theft = await user.SendAsync(user.Owner, user.Token.Transfer(Thief.Address, User.Strk(500)));
        for (var i = 0; i < 5050; i++)
            await chain.Dev.CreateBlockAsync();
        await node.ReachesAsync(user.Address, theft.BlockNumber!.Value + 5050);
        Assert.Equal(IncidentStage.Open, (await node.Client.GetStatusAsync(user.Address)).Incident!.Stage);

        await UndoAsync(chain, theft.BlockNumber.Value);

        var status = await node.Client.UntilAsync(user.Address, "the reorg", status =>
            status.Incident!.Stage == IncidentStage.Undone
        );
        Assert.Equal(kept.TransactionHash, Assert.Single(status.Outflows).Transaction);
    }

    /// <summary>Aborts blocks, and closes another in their place.</summary>
    private static async Task UndoAsync(TestChain chain, ulong first, TimeSpan? later = null)
    {
        await chain.Dev.AbortBlocksAsync(first);
        await chain.Dev.AdvanceTimeAsync(later ?? TimeSpan.FromSeconds(1));
    }
}
