using Guardian.Protocol.Tokens;

namespace Guardian.Contract.Tests.Lists;

/// <summary>Under a policy that lists its calls, an allowance ends with its transaction.</summary>
public sealed class AllowanceTests(SharedChains chains) : PortfolioTest(chains)
{
    private const string NoAllowance = "ERC20: insufficient allowance";
    private const string Reentry = "Guardian: no re-entry";

    [Theory, OnBothChains]
    public async Task The_old_key_cannot_spend_the_refill_that_its_replacement_brings(ChainKind kind)
    {
        await InvestAsync(kind);
        await SpendAsync(Pay(100u));
        var replace = Signed(await BallotAsync(new MakeChange(ToFresh)), Recovery, Ann, Bob);
        await RefusedAsync("Guardian: no re-entry", () =>
            SpendAsync(ApproveAll(Apps.Exchange), Swap(Coin, 100), replace)
        );

        await SpendAsync(replace);
        await SpendAsync(Fresh, Pay(100u));
    }

    [Theory, OnBothChains]
    public async Task A_lasting_allowance_is_not_forgotten_when_the_token_refuses_to_end_it(ChainKind kind)
    {
        await InvestAsync(kind, usual => usual with { Caps = [.. usual.Caps, Cap.OfAmount(Apps.Liar, 1u)] });
        await RelayAsync(Call.Of(Apps.Liar, "lie", Me, 6u, 0u, 1u));
        await ByTwoPartiesAsync(Call.Of(Apps.Liar, "approve", Apps.Subscription, 6u, 0u));
        await ErrorOfAsync(() => SpendAsync(Call.Of(Apps.Liar, "approve", Apps.Subscription, 0u, 0u)));
        Assert.Single((await StateAsync()).LastingAllowances!);
    }

    [Theory, OnBothChains(false), OnBothChains(true)]
    public async Task An_unlimited_approval_counts_for_what_is_pulled_and_leaves_nothing(ChainKind kind, bool outside)
    {
        await InvestAsync(kind);
        await RefusedAsync(OverCap, () => SendAsync(ApproveAll(Apps.Exchange), Swap(Coin, 101)));
        await SendAsync(ApproveAll(Apps.Exchange), Swap(Coin, 60), Order(Apps.Exchange, 500));
        await SpentAsync(coin: 60);
        await RefusedAsync(NoAllowance, () => RelayAsync(Fill(Apps.Exchange)));
        Assert.Equal(0u, await Coin.GetAllowanceAsync(Me, Apps.Exchange));

        Task SendAsync(params Call[] calls) => outside ? RelayAsync(Signed(Outside(calls), Owner)) : SpendAsync(calls);
    }

    [Theory, OnBothChains]
    public async Task A_pull_counts_even_when_a_redeemed_position_makes_up_for_it(ChainKind kind)
    {
        await InvestAsync(kind);
        await RefusedAsync(OverCap, () => SpendAsync(ApproveAll(Apps.Exchange), Redeem(200, Me), Swap(Coin, 200)));
        await RefusedAsync(OverCap, () =>
            SpendAsync(ApproveAll(Apps.Exchange), Swap(Coin, 200, Coin.Transfer(Me, 200u)))
        );
    }

    [Theory]
    [OnBothChains("approve"), OnBothChains("increase_allowance"), OnBothChains("decreaseAllowance")]
    public async Task What_was_pulled_is_counted_before_the_allowance_changes(ChainKind kind, string entryPoint)
    {
        await InvestAsync(kind);
        Call[] Calls(uint last) =>
            [
                Coin.Approve(Apps.Exchange, 200u),
                Swap(Coin, 60),
                Call.Of(Coin.Address, entryPoint, Apps.Exchange, 60u, 0u),
                Swap(Coin, last),
            ];

        await RefusedAsync(OverCap, () => SpendAsync(Calls(41)));
        await SpendAsync(Calls(40));
        await SpentAsync(coin: 100);
        Assert.Equal(0u, await Coin.GetAllowanceAsync(Me, Apps.Exchange));
    }

    [Theory, OnBothChains]
    public async Task A_pull_by_a_contract_on_the_route_counts_and_a_share_is_of_the_balance_before(ChainKind kind)
    {
        await InvestAsync(kind, TenPercent);
        await RefusedAsync(OverCap, () => SpendAsync(ApproveAll(Puppet), Swap(Odd, 0, Pull(Coin, 61u))));
        await SpendAsync(ApproveAll(Puppet), Swap(Odd, 0, Pull(Coin, 60u)));
        await SpentAsync(coin: 60);
    }

    [Theory, OnBothChains]
    public async Task No_other_calls_of_the_account_run_while_an_allowance_is_open(ChainKind kind)
    {
        await InvestAsync(kind);
        var outside = Signed(Outside(Coin.Approve(Puppet, 0u)), Owner);
        await RefusedAsync(Reentry, () => SpendAsync(ApproveAll(Puppet), Swap(Odd, 0, outside)));

        // Two parties' approval would otherwise put back what was pulled, and so hide it.
        var refill = Signed(await BallotAsync(new RunCalls([Coin.Approve(Apps.Exchange, 500u)])), Owner, Recovery);
        await RefusedAsync(Reentry, () => SpendAsync(Coin.Approve(Apps.Exchange, 500u), Swap(Coin, 500), refill));
        await SpendAsync(Pay(1u), refill);
    }

    [Theory, OnBothChains]
    public async Task A_lying_token_can_neither_keep_an_allowance_nor_get_at_another_token(ChainKind kind)
    {
        await InvestAsync(kind, usual => usual with { Caps = [.. usual.Caps, Cap.OfShare(Apps.Liar, 1000)] });
        var liar = new Erc20(Chain.Client, Apps.Liar);
        await RelayAsync(Call.Of(Apps.Liar, "lie", Me, 6u, 0u, 1u));
        await RefusedAsync("Guardian: allowance rose", () => SpendAsync(liar.Approve(Puppet, 5u)));
        await RefusedAsync("Guardian: approval failed", () => SpendAsync(liar.Approve(Puppet, 6u)));

        await RelayAsync(Call.Of(Apps.Liar, "set_hook", [Me, .. Call.Multicall(Play(Pull(Coin, 101u)))[1..]]));
        await RefusedAsync(OverCap, () => SpendAsync(ApproveAll(Puppet), liar.Transfer(Stranger, 1u)));
        await SpendAsync(Pay(100u));
    }

    [Theory, OnBothChains]
    public async Task The_signer_can_only_end_a_lasting_allowance_and_until_then_cannot_call_its_spender(ChainKind kind)
    {
        await InvestAsync(kind);
        Assert.Empty((await StateAsync()).LastingAllowances!);
        await ByTwoPartiesAsync(ApproveAll(Apps.Subscription), Shares.Approve(Apps.Exchange, 5u));
        Assert.Equal(
            [new(Coin.Address, Apps.Subscription), new(Apps.Vault, Apps.Exchange)],
            (await StateAsync()).LastingAllowances!
        );
        await CallRefusedAsync(RefusedCall.LastingAllowance, Order(Apps.Subscription, 600));
        await CallRefusedAsync(RefusedCall.LastingAllowance, Swap(Shares, 5));
        await CallRefusedAsync(RefusedCall.LastingAllowance, Coin.Approve(Apps.Subscription, 1u));
        await CallRefusedAsync(
            RefusedCall.LastingAllowance,
            Call.Of(Coin.Address, "increase_allowance", Apps.Subscription, 0u, 0u)
        );

        await SpendAsync(Coin.Approve(Apps.Subscription, 0u), Order(Apps.Subscription, 600));
        await RefusedAsync(NoAllowance, () => RelayAsync(Fill(Apps.Subscription)));
        await VoteAsync(new Freeze(), Ann);
        await RelayAsync(Account.Revoke(Apps.Vault, Apps.Exchange));
        Assert.Equal(0u, await Shares.GetAllowanceAsync(Me, Apps.Exchange));
        Assert.Empty((await StateAsync()).LastingAllowances!);
    }

    [Theory, OnBothChains]
    public async Task A_pull_through_a_lasting_allowance_during_a_listed_call_counts_and_no_pull_counts_twice(
        ChainKind kind
    )
    {
        await InvestAsync(kind);
        await ByTwoPartiesAsync(ApproveAll(Puppet));
        await RefusedAsync(OverCap, () => SpendAsync(Swap(Odd, 0, Pull(Coin, 101u))));
        await SpendAsync(ApproveAll(Apps.Exchange), Swap(Coin, 30, Pull(Coin, 20u)), Swap(Coin, 5));
        await SpentAsync(coin: 55);
    }

    [Theory, OnBothChains]
    public async Task Two_parties_leave_no_more_lasting_allowances_than_the_account_remembers(ChainKind kind)
    {
        await InvestAsync(kind);
        await ByTwoPartiesAsync([
            .. Enumerable.Range(1, LastingAllowance.MaxCount).Select(i => ApproveAll(new((uint)i))),
        ]);
        await RefusedAsync("Guardian: list is too long", () => ByTwoPartiesAsync(ApproveAll(Puppet)));
        await ByTwoPartiesAsync(Coin.Approve(new(1u), 0u), ApproveAll(Puppet));
        Assert.Contains(new(Coin.Address, Puppet), (await StateAsync()).LastingAllowances!);
    }
}
