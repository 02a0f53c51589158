using Guardian.Starknet.Accounts;
using static Guardian.Protocol.Contract.RefusedCall;

namespace Guardian.Contract.Tests.Lists;

public sealed class ListedCallTests(SharedChains chains) : PortfolioTest(chains)
{
    [Theory, OnBothChains]
    public async Task Only_a_listed_call_runs_and_a_refusal_names_the_call(ChainKind kind)
    {
        await InvestAsync(kind);
        await CallRefusedAsync(NotListed, Call.Of(Apps.Pool, "change_payee", Stranger));
        await CallRefusedAsync(NotListed, Pay(1u), Play());
        await CallRefusedAsync(NotListed, Shares.Transfer(Stranger, 1u));
        await CallRefusedAsync(NotListed, Burn(1u));
        await SpendAsync(Unstake(200), Pay(1u), Call.Of(Coin.Address, "decimals"));
        await HoldsAsync(coin: 799);

        await VoteAsync(new MakeChange(new NewPolicy(DefaultPolicy with { Calls = [] })), Owner, Recovery);
        await CallRefusedAsync(NotListed, Redeem(1, Me));
    }

    [Theory, OnBothChains]
    public async Task A_position_is_paid_to_the_account_alone_and_that_takes_no_headroom(ChainKind kind)
    {
        await InvestAsync(kind);
        await CallRefusedAsync(WrongArgument, Redeem(200, Stranger));
        await CallRefusedAsync(WrongArgument, Call.Of(Apps.Vault, "redeem", 200u, 0u));
        await CallRefusedAsync(WrongArgument, Stake(1, Stranger));
        await SpendAsync(Redeem(200, Me));
        await HoldsAsync(coin: 800);
        await SpentAsync();
    }

    [Theory, OnBothChains]
    public async Task A_bridge_takes_only_the_pinned_token_and_what_it_takes_counts(ChainKind kind)
    {
        await InvestAsync(kind);
        await CallRefusedAsync(WrongArgument, BridgeOut(Apps.Unlisted, 1));
        await RefusedAsync(OverCap, () => SpendAsync(BridgeOut(Odd.Address, 101)));

        // An allowance that is not pulled covers no burn.
        await SpendAsync(Odd.Approve(Apps.Bridge, 100u), BridgeOut(Odd.Address, 100));
        await SpentAsync(odd: 100);
    }

    [Theory, OnBothChains]
    public async Task Any_entry_of_an_entry_point_may_fit_and_each_that_fits_adds_what_it_takes(ChainKind kind)
    {
        await InvestAsync(kind, usual =>
            usual with
            {
                Calls =
                [
                    usual.Calls![^1] with
                    {
                        Takes = [],
                    },
                    usual.Calls[^1],
                    usual.Calls[0],
                    usual.Calls[^1] with
                    {
                        Takes = [],
                    },
                    usual.Calls[^1] with
                    {
                        Pins = [new(0, Apps.Unlisted), new(2, 5u)],
                        Takes = [],
                    },
                ],
            }
        );
        await CallRefusedAsync(WrongArgument, BridgeOut(Apps.Unlisted, 6));
        await SpendAsync(BridgeOut(Apps.Unlisted, 5), BridgeOut(Odd.Address, 7));
        await SpentAsync(odd: 7);
    }

    [Theory, OnBothChains]
    public async Task Capped_shares_can_be_redeemed_to_the_account_and_their_transfer_stays_capped(ChainKind kind)
    {
        await InvestAsync(kind, usual => usual with { Caps = [.. usual.Caps, Cap.OfAmount(Apps.Vault, 10u)] });
        await CallRefusedAsync(WrongArgument, Redeem(1, Stranger));
        await RefusedAsync(OverCap, () => SpendAsync(Shares.Transfer(Stranger, 11u)));
        await SpendAsync(Redeem(200, Me));
        await HoldsAsync(coin: 800);
    }

    [Theory, OnBothChains]
    public async Task Allowing_unlisted_assets_frees_their_transfers_and_no_other_call(ChainKind kind)
    {
        await InvestAsync(kind, usual => usual with { AllowUnlisted = true });
        await CallRefusedAsync(NotListed, Play());
        await SpendAsync(Shares.Transfer(Stranger, 5u), Shares.Approve(Puppet, 5u));
        Assert.Equal((195, 0u), ((await PortfolioAsync()).InVault, await Shares.GetAllowanceAsync(Me, Puppet)));
    }

    [Theory, OnBothChains]
    public async Task The_signer_removes_a_call_at_once_without_voiding_the_guardians_votes(ChainKind kind)
    {
        await InvestAsync(kind);
        var rotation = Signed(await BallotAsync(new Rotate()), Ann, Bob);
        var (remove, next) = (
            new RemoveCall(Apps.Vault, Redeem(1, Me).Selector),
            new RemoveCall(Apps.Pool, Unstake(1).Selector)
        );
        await RefusedAsync("Guardian: needs the signer", () => VoteAsync(remove, Recovery, Ann, Bob));
        var receipt = await VoteAsync(remove, Owner);
        Assert.Equal(new AccountEvent.CallRemoved(remove.Contract, remove.Selector), EventsOf(receipt, Me)[^1]);
        await CallRefusedAsync(NotListed, Redeem(1, Me));
        await RefusedAsync("Guardian: no such listed call", () => VoteAsync(remove, Owner));
        Assert.Equal(
            Calldata.ExtensionOf(
                ListingPolicy with
                {
                    Calls = [.. ListingPolicy.Calls!.Where(call => call.Selector != remove.Selector)],
                }
            ),
            Calldata.ExtensionOf((await StateAsync()).Policy)
        );

        await RelayAsync(rotation);
        await RefusedAsync(IsFrozen, () => VoteAsync(next, Recovery));
        await WaitAsync(Period + Hour);
        await RefusedAsync("Guardian: needs the signer", () => VoteAsync(next, Owner));
        var state = await StateAsync();
        Assert.Equal(
            (false, true),
            (Authority.IsMet(state, next, [Owner.PublicKey]), Authority.IsMet(state, next, [Recovery.PublicKey]))
        );
        await VoteAsync(next, Recovery);
    }

    [Theory, OnBothChains]
    public async Task The_released_set_policy_leaves_the_extension_and_must_agree_with_it(ChainKind kind)
    {
        await InvestAsync(kind, usual =>
            usual with
            {
                Trusted = [new(Stranger, [Coin.Address])],
                AllowLogins = true,
                Total = new(9u, [new(Coin.Address, 1u), new(Odd.Address, 2u)]),
            }
        );
        var before = (await StateAsync()).Policy;
        await VoteAsync(new MakeChange(new NewPolicy(DefaultPolicy with { Window = 8 * Hour })), Owner, Recovery);
        Assert.Equal(Calldata.ExtensionOf(before), Calldata.ExtensionOf((await StateAsync()).Policy));
        await SpendAsync(Pay(101u));
        await CallRefusedAsync(NotListed, Play());

        var unweighted = DefaultPolicy with { Caps = [.. DefaultPolicy.Caps, Cap.OfAmount(Apps.Vault, 1u)] };
        await RefusedAsync("Guardian: bad total", () =>
            VoteAsync(new MakeChange(new NewPolicy(unweighted)), Owner, Recovery)
        );

        await VoteAsync(new MakeChange(NewPolicy.For(await StateAsync(), DefaultPolicy)), Owner, Recovery);
        Assert.False((await StateAsync()).Policy.IsExtended);
        await RefusedAsync(OverCap, () => SpendAsync(Pay(101u)));
        await SpendAsync(Play());
    }

    [Theory, OnBothChains]
    public async Task The_owner_alone_adds_a_call_only_after_the_period_and_guardians_can_read_what_it_proposes(
        ChainKind kind
    )
    {
        await InvestAsync(kind);
        var wider = ListingPolicy with { Calls = [ListedCall.Of(Puppet, "play")] };
        await RefusedAsync(NeedsTwo, () => VoteAsync(new MakeChange(new NewPolicy(wider)), Owner));
        var receipt = await VoteAsync(new Propose(Party.Owner, new NewPolicy(wider)), Owner);
        Assert.Equal(
            Starknet.Hashing.Poseidon.HashMany(Calldata.ExtensionOf(wider).AsSpan()),
            EventsOf(receipt, Me).OfType<AccountEvent.Proposed>().Single().ExtensionHash
        );
        var proposal = (await StateAsync()).ProposalOf(Party.Owner)!;
        Assert.Equal(Calldata.Of(new NewPolicy(wider)).Value, Calldata.Of(proposal.Change).Value);
        await RefusedAsync("Guardian: proposal is not ready", () => CompleteAsync(proposal));
        await AtAsync(proposal.ReadyAt);
        await CompleteAsync(proposal);
        await SpendAsync(Play());
        await CallRefusedAsync(NotListed, Unstake(1));

        var dropping = await ProposeAsync(Party.Owner, NewPolicy.For(await StateAsync(), DefaultPolicy));
        Assert.True(Assert.IsType<NewPolicy>(dropping.Change).DropsExtension);
    }

    [Theory, OnBothChains]
    public async Task An_account_with_the_longest_list_deploys_itself_and_reads_back(ChainKind kind)
    {
        await UseAsync(kind);
        Address[] tokens = [Coin.Address, Odd.Address];
        var policy = DefaultPolicy with
        {
            Calls =
            [
                .. Enumerable
                    .Range(1, 128)
                    .Select(i => new ListedCall(new((uint)i), 7u)
                    {
                        SelfAt = [1, 2],
                        Pins = [new(i, 3u)],
                        Takes = tokens,
                    }),
            ],
            Trusted = [.. Enumerable.Range(201, 16).Select(i => new TrustedRecipient(new((uint)i), tokens))],
        };
        var deploy = (Plan(policy) with { Class = null }).ToTransaction();
        await Chain.Dev.MintAsync(deploy.Account, TestChain.Tokens(100));
        var owner = new SendingAccount(Chain.Client, deploy.Account, Owner);
        (await owner.DeployAsync(deploy.ClassHash, deploy.Salt, deploy.ConstructorCalldata)).EnsureSucceeded();
        var state = await new AccountContract(Chain.Client, deploy.Account).GetStateAsync();
        Assert.Equal(Calldata.ExtensionOf(policy), Calldata.ExtensionOf(state.Policy));
    }
}
