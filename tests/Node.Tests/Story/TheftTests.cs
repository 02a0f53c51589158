using Guardian.Grains.Notices;
using Guardian.Protocol.Contract;
using Guardian.Starknet.Rpc;

namespace Guardian.Node.Tests.Story;

[Collection(OneNode.Name)]
public sealed class TheftTests(Trials trials)
{
    [Theory, OnBothChains]
    public async Task Enrolment_mirrors_the_deployed_account(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await User.DeployAsync(node.Chain.Client, node.Trial.Guardians);
        Assert.Equal(
            GuardianError.NotEnrolled,
            (await Assert.ThrowsAsync<GuardianException>(() => node.Client.GetStatusAsync(user.Address))).Error
        );

        var status = await user.EnrolAsync(node.Client, new("ada@example.org"));

        Assert.Equal(
            (user.Owner.PublicKey, user.Recovery.PublicKey, 2),
            (status.Chain.Signer, status.Chain.Recovery, status.Chain.Guardians.Quorum)
        );
        Assert.Equal(node.Trial.Guardians.Keys, status.Chain.Guardians.Keys);
        Assert.Equal(await user.GetBalanceAsync() * 55u / 100u, Assert.Single(status.Headrooms).Available);
        Assert.Equal("ada@example.org", status.Contact?.Email);
        Assert.Null(status.Incident);
    }

    [Theory, OnBothChains]
    public async Task Stolen_key_takes_the_cap_and_no_more(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var (user, purse) = (await node.EnrolAsync(), new Address(PrivateKey.Generate().PublicKey));

        var everything = await user.ForceTransferAsync(user.Owner, purse, await user.GetBalanceAsync() - User.Strk(1));
        var cap = await user.GetBalanceAsync() * 55u / 100u;
        await user.SendAsync(user.Owner, user.Token.Transfer(purse, cap));
        var more = await user.ForceTransferAsync(user.Owner, purse, 1u);

        Assert.Equal(
            (AccountContract.OverCap, AccountContract.OverCap),
            (everything.RevertReason?.Message, more.RevertReason?.Message)
        );
        Assert.Equal(cap, await node.Chain.BalanceAsync(purse));
    }

    [Theory, OnBothChains]
    public async Task Theft_opens_an_incident_and_the_question_reaches_the_user(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();

        var theft = await user.RobAsync();

        var letter = await node.LetterAsync(user, NoticeKind.WasThisYou);
        Assert.Contains(letter.Notice.Lines, line =>
            line.StartsWith("549.9", StringComparison.Ordinal) && line.Contains($"STRK went to {Thief.Address}")
        );
        var status = await node.Client.SeenAsync(user, theft);
        var cause = Assert.Single(status.Incident!.Causes);
        Assert.Equal(
            (CauseKind.NearCap, user.Owner.PublicKey, theft.TransactionHash),
            (cause.Kind, cause.Key, cause.Transaction)
        );
        Assert.False(status.Chain.IsFrozen);
    }

    [Theory, OnBothChains]
    public async Task No_rotates_the_key_with_one_guardian_offline_and_the_user_takes_the_account_back(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();

        await node.Client.DenyAsync(user, await user.RobAsync());

        var rotation = await node.Client.UntilDoneAsync(user.Address, motion => motion.Signed.Ballot.Action is Rotate);
        Assert.Equal(node.Trial.Guardians.Keys.Take(2), rotation.Signed.Votes.Select(vote => vote.Key).Order());
        Assert.Equal(user.Recovery.PublicKey, (await user.Contract.GetStateAsync()).Signer);
        var refusal = await Assert.ThrowsAsync<RpcErrorException>(() =>
            user.ForceTransferAsync(user.Owner, Thief.Address, 1u)
        );
        Assert.Equal("Guardian: bad signature", refusal.Reason?.Message);
        Assert.InRange(await user.GetBalanceAsync(), User.Strk(449), User.Strk(450), Comparer<Amount>.Default);

        var owner = PrivateKey.Generate();
        await node.Client.CarryAsync(await user.SetOwnerAsync(owner.PublicKey));
        await node.Client.UntilAsync(user.Address, "the incident's end", status =>
            status.Incident!.Stage == IncidentStage.Resolved
        );
        await node.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromHours(25));
        await user.SendAsync(owner, user.Token.Transfer(new(0x5u), User.Strk(100)));
        Assert.InRange(await user.GetBalanceAsync(), User.Strk(349), User.Strk(350), Comparer<Amount>.Default);
        Assert.Equal(1, await node.Chain.CountEventsAsync(user, "Rotated"));
    }

    [Theory, OnBothChains]
    public async Task Users_own_freeze_with_the_recovery_key_makes_the_rotation_wait_for_an_answer(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        await user.RobAsync();
        var denied = await node.Client.DenyAsync(
            user,
            (await node.Chain.ActAsync(user, new Freeze(), user.Recovery)).Receipt
        );
        Assert.DoesNotContain(denied.Motions, motion => motion.Automatic);
        var ballot = await user.DraftAsync(new Rotate());
        await node.Client.SubmitAsync(new(ballot));
        await node.Client.UntilAsync(user.Address, "the replies", status =>
            status.Motions[^1].Abstentions.Count(reply => reply.Kind == AbstentionKind.NeedsAnswer) == 2
        );

        await node.Client.SubmitAsync(SignedBallot.Answered(ballot, user.AnswerKey));

        await user.OnChainAsync("the rotation", state => state.IsRotated);
    }

    [Theory, OnBothChains]
    public async Task Thiefs_allowance_is_revoked_before_the_freeze_is_lifted(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        await node.Client.DenyAsync(
            user,
            await user.SendAsync(user.Owner, user.Token.Approve(Thief.Address, User.Strk(500)))
        );
        await user.OnChainAsync("the rotation", state => state.IsRotated);

        await node.Client.CarryAsync(await user.SetOwnerAsync(PrivateKey.Generate().PublicKey));

        Assert.Equal(Amount.Zero, await user.Token.GetAllowanceAsync(user.Address, Thief.Address));
    }

    [Theory, OnBothChains]
    public async Task Yes_changes_no_key_and_the_guardians_grant_more(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        await user.RobAsync();
        var refused = await user.ForceTransferAsync(user.Owner, new(0x5u), User.Strk(100));
        Assert.False(refused.Succeeded);

        await node.Client.CarryAsync(
            await user.ConfirmAsync(await node.Client.SeenAsync(user, refused), User.Strk(100))
        );

        var status = await node.Client.SeenAsync(
            user,
            await user.SendAsync(user.Owner, user.Token.Transfer(new(0x5u), User.Strk(100)))
        );
        Assert.Equal(
            (user.Owner.PublicKey, 0UL, false),
            (status.Chain.Signer, status.Chain.Epoch, status.Chain.IsFrozen)
        );
        Assert.Equal((1, IncidentStage.Confirmed), (status.Incident!.Number, status.Incident.Stage));
        Assert.False((await user.ForceTransferAsync(user.Owner, new(0x5u), 1u)).Succeeded);
    }

    [Theory, OnBothChains]
    public async Task Stolen_key_cannot_say_it_was_me_or_redirect_the_messages(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        var shown = await node.Client.SeenAsync(user, await user.RobAsync());
        var yes = (await user.ConfirmAsync(shown, User.Strk(400))).Ballot;
        var contact = await user.DraftAsync(
            new SetContact(new("thief@example.org"), DateTimeOffset.UtcNow.AddMinutes(1))
        );

        foreach (var ballot in new[] { yes, contact })
        {
            var refusal = await Assert.ThrowsAsync<GuardianException>(() =>
                node.Client.SubmitAsync(SignedBallot.Answered(ballot, user.Owner))
            );
            Assert.Equal(GuardianError.BadSignature, refusal.Error);
            await node.Client.SubmitAsync(new SignedBallot(ballot).With(ballot.Sign(user.Owner)));
        }

        var status = await node.Client.UntilAsync(user.Address, "the guardians' replies", status =>
            status
                .Motions.TakeLast(2)
                .All(motion => motion.Abstentions.Count(reply => reply.Kind == AbstentionKind.NeedsAnswer) == 2)
        );
        Assert.Equal(
            (IncidentStage.Open, "user@example.org", Amount.Zero),
            (status.Incident!.Stage, status.Contact?.Email, status.Headrooms[0].Available)
        );
    }

    [Theory, OnBothChains]
    public async Task Storm_of_transactions_makes_one_incident_and_a_few_messages(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();

        Starknet.Chain.Receipt last = null!;
        for (var i = 0; i < 25; i++)
            last = await user.ForceTransferAsync(user.Owner, Thief.Address, User.Strk(50));

        Assert.Equal(1, (await node.Client.SeenAsync(user, last)).Incident!.Number);
        await node.Client.UntilAsync(user.Address, "the outbox to empty", status => status.Undelivered.Count == 0);
        Assert.InRange(node.Letters(user).Count(), 1, 2);
    }
}
