using Guardian.Grains.Notices;

namespace Guardian.Node.Tests.Story;

[Collection(OneNode.Name)]
public sealed class EscapeTests(Trials trials)
{
    [Theory, OnBothChains]
    public async Task With_no_recovery_key_the_account_freezes_and_a_reminder_completes_the_escape(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var (user, owner) = (await node.EnrolAsync(withRecoveryKey: false), PrivateKey.Generate());
        await node.Client.DenyAsync(user, await user.RobAsync());
        await user.OnChainAsync("the freeze", state => state.IsFrozen);

        await node.Client.CarryAsync(
            await user.AnswerAsync(new Propose(Party.Quorum, new NewOwnerKey(owner.PublicKey)))
        );
        await node.LetterAsync(user, NoticeKind.EscapeStarted);
        var early = await node.AdvanceAsync(user, TimeSpan.FromHours(71));
        await node.LetterAsync(user, NoticeKind.EscapeSoon);
        Assert.Equal((user.Owner.PublicKey, true), (early.Chain.Owner, early.Chain.IsFrozen));
        await node.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromHours(1));

        Assert.False((await user.OnChainAsync("the escape", state => state.Signer == owner.PublicKey)).IsFrozen);
        Assert.Contains("complete", (await node.LetterAsync(user, NoticeKind.EscapeEnded)).Notice.Title);
        await user.SendAsync(owner, user.Token.Transfer(new(0x5u), User.Strk(1)));
    }

    [Theory, OnBothChains]
    public async Task Cancelled_escape_changes_nothing(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync(withRecoveryKey: false);
        var balance = await user.GetBalanceAsync();
        var escape = await node.Client.CarryAsync(
            await user.AnswerAsync(new Propose(Party.Quorum, Thief.FreshOwner()))
        );
        var proposal = Assert.Single((await user.Contract.GetStateAsync()).Proposals);

        await node.Client.CarryAsync(await user.AnswerAsync(new CancelProposal(Party.Quorum, escape.Hash)));
        Assert.Contains("was cancelled", (await node.LetterAsync(user, NoticeKind.EscapeEnded)).Notice.Lines[0]);
        await node.AdvanceAsync(user, TimeSpan.FromHours(73));

        var late = await node.Chain.Accounts[^1].InvokeAsync([user.Contract.Complete(proposal)], TestChain.Unestimated);
        Assert.Equal("Guardian: no such proposal", late.RevertReason?.Message);
        var state = await user.Contract.GetStateAsync();
        Assert.Equal(
            (user.Owner.PublicKey, 0UL, false, balance),
            (state.Signer, state.Epoch, state.IsFrozen, await user.GetBalanceAsync())
        );
    }
}
