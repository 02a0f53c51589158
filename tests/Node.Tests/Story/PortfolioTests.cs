using Guardian.Client;
using Guardian.Grains.Notices;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Wallets;
using Guardian.Sandbox;

namespace Guardian.Node.Tests.Story;

/// <summary>What a node makes of listed calls, trusted recipients, a total and lasting allowances.</summary>
[Collection(OneNode.Name)]
public sealed class PortfolioTests(Trials trials)
{
    private static readonly Address Stranger = new(0x5u),
        Exchange = new(0x6u);

    [Fact]
    public async Task Transfer_to_a_trusted_recipient_opens_no_incident()
    {
        var node = await trials.GetAsync(ChainKind.Sandbox);
        var user = await node.EnrolAsync(adjust: policy => policy with { Trusted = [new(Exchange, [DevChain.Strk])] });
        var amount = User.Strk(900);
        Assert.Equal(
            PaymentVerdict.OverCap,
            (await node.Client.CheckPaymentToAsync(user.Address, DevChain.Strk, Stranger, amount)).Verdict
        );
        Assert.Equal(
            new(PaymentVerdict.Allowed, 0u, false),
            await node.Client.CheckPaymentToAsync(user.Address, DevChain.Strk, Exchange, amount)
        );

        var status = await node.Client.SeenAsync(
            user,
            await user.SendAsync(user.Owner, user.Token.Transfer(Exchange, amount))
        );

        Assert.Null(status.Incident);
        Assert.Equal(Exchange, Assert.Single(status.Outflows).To);
    }

    [Fact]
    public async Task Nearing_the_total_asks_though_no_cap_is_near()
    {
        var node = await trials.GetAsync(ChainKind.Sandbox);
        var user = await node.EnrolAsync(adjust: policy =>
            policy with
            {
                Total = new(100_000_000u, [new(DevChain.Strk, 1_000_000u)]),
            }
        );
        Assert.Null(
            (
                await node.Client.SeenAsync(
                    user,
                    await user.SendAsync(user.Owner, user.Token.Transfer(Stranger, User.Strk(79)))
                )
            ).Incident
        );
        Assert.True((await node.Client.CheckPaymentAsync(user.Address, DevChain.Strk, User.Strk(1))).WillAsk);
        Assert.Equal(
            User.Strk(1),
            (await node.Client.CheckPaymentAsync(user.Address, DevChain.Strk, User.Strk(22))).Shortfall
        );

        await user.SendAsync(user.Owner, user.Token.Transfer(Stranger, User.Strk(1)));

        Assert.Contains(
            "The owner key has moved 80 % or more of your total cap.",
            (await node.LetterAsync(user, NoticeKind.WasThisYou)).Notice.Lines
        );
    }

    [Theory, OnBothChains]
    public async Task Deposit_counts_once_and_a_refused_call_asks(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var vault = new Vault(node.Chain.Accounts[^1], await node.Chain.DeployAsync("vault", DevChain.Strk));
        var user = await node.EnrolAsync(adjust: policy => policy with { Calls = vault.Entries });
        var amount = User.Strk(300);
        var deposit = await user.As(user.Owner)
            .InvokeAsync([user.Token.Approve(vault.Address, Amount.MaxValue), vault.Deposit(amount, user.Address)]);
        var status = await node.Client.SeenAsync(user, deposit.EnsureSucceeded());
        Assert.Equal((null, 0), (status.Incident, status.Allowances.Count));

        var theft = vault.Redeem(amount, Stranger, user.Address);
        var wallet = new GuardedAccount(node.Chain.Url, status.Chain.ChainId, user.Address);
        Assert.StartsWith(
            $"The account refused to call redeem of {vault.Address}",
            (await Assert.ThrowsAsync<TransactionRefusedException>(() => wallet.SendAsync([theft], user.Owner))).Message
        );
        await user.As(user.Owner).InvokeAsync([theft], TestChain.Unestimated);

        Assert.Contains(
            $"The owner key tried a call to {vault.Address} that your policy does not allow, and the chain refused.",
            (await node.LetterAsync(user, NoticeKind.WasThisYou)).Notice.Lines
        );
    }

    [Fact]
    public async Task Lasting_allowance_from_before_enrolment_is_revoked_after_a_theft()
    {
        var node = await trials.GetAsync(ChainKind.Sandbox);
        var uncapped = new Erc20(node.Chain.Client, await node.Chain.DeployTokenAsync("ANY"));
        var user = await User.DeployAsync(node.Chain.Client, node.Trial.Guardians, adjust: policy =>
            policy with
            {
                Calls = [],
            }
        );
        var ballot = await user.DraftAsync(new RunCalls([uncapped.Approve(Stranger, 7u)]));
        (
            await node
                .Chain.Accounts[^1]
                .InvokeAsync([ballot.ToCall(ballot.Sign(user.Owner), ballot.Sign(user.Recovery))])
        ).EnsureSucceeded();
        Assert.Equal(
            new(uncapped.Address, Stranger, 7u),
            Assert.Single((await user.EnrolAsync(node.Client)).Allowances)
        );

        await node.Client.DenyAsync(
            user,
            await user.SendAsync(user.Owner, user.Token.Transfer(Stranger, User.Strk(500)))
        );

        await node.Client.UntilAsync(user.Address, "the revocation", status =>
            status.Chain.IsRotated && status.Allowances.Count == 0
        );
        Assert.True((await uncapped.GetAllowanceAsync(user.Address, Stranger)).IsZero);
    }

    [Theory, OnBothChains]
    public async Task First_class_account_upgrades_through_its_guardians_and_lists_calls_once_its_allowances_are_zero(
        ChainKind kind
    )
    {
        var node = await trials.GetAsync(kind);
        await node.Chain.DeclareAsync("account");
        var user = await User.DeployAsync(node.Chain.Client, node.Trial.Guardians, accountClass: AccountClass.First);
        var listed = new NewPolicy(
            (await user.EnrolAsync(node.Client)).Chain.Policy with
            {
                Calls = [ListedCall.Of(Exchange, "redeem", 2)],
            }
        );
        Assert.Contains(
            "Upgrade it first",
            (await Assert.ThrowsAsync<GuardianException>(() => ChangeAsync(listed))).Message
        );
        await user.SendAsync(user.Owner, user.Token.Approve(Stranger, 7u));

        await ChangeAsync(new NewCode(AccountClass.Second.Hash));
        await node.Client.UntilAsync(user.Address, "the upgrade", status => status.Chain.IsSecondClass);
        Assert.StartsWith(
            $"{Stranger} holds an allowance",
            (await Assert.ThrowsAsync<GuardianException>(() => ChangeAsync(listed))).Message
        );
        await node.Client.SeenAsync(user, await user.SendAsync(user.Owner, user.Token.Approve(Stranger, 0u)));
        await ChangeAsync(listed);
        await node.Client.UntilAsync(user.Address, "the list", status => status.Chain.Policy.Calls is [_]);

        var removal = await user.DraftAsync(new RemoveCall(Exchange, listed.Policy.Calls![0].Selector));
        await node.Client.CarryAsync(new SignedBallot(removal).With(removal.Sign(user.Owner)));
        Assert.Null(
            (
                await node.Client.UntilAsync(user.Address, "the removal", status => status.Chain.Policy.Calls is [])
            ).Incident
        );

        async Task ChangeAsync(Change change)
        {
            var signed = await user.AnswerAsync(new MakeChange(change));
            await node.Client.CarryAsync(signed.With(signed.Ballot.Sign(user.Owner)));
        }
    }
}
