namespace Guardian.Contract.Tests.Caps;

/// <summary>When headroom returns, and what a share is a share of.</summary>
public sealed class WindowTests(SharedChains chains) : AccountTest(chains)
{
    [Theory, OnBothChains]
    public async Task Midnight_does_not_give_the_cap_twice(ChainKind kind)
    {
        await OpenAsync(kind);
        await PayAtAsync(Day - Second, 100u);
        await RefusedAsync(OverCap, () => PayAtAsync(Day, 1u));
        await RefusedAsync(OverCap, () => PayAtAsync(2 * Day - Second, 1u));
        await PayAtAsync(2 * Day, 100u);
        await HoldsAsync(coin: 800);
    }

    [Theory, OnBothChains]
    public async Task Headroom_returns_at_most_a_quarter_of_the_window_late(ChainKind kind)
    {
        await OpenAsync(kind);
        await PayAtAsync(TimeSpan.Zero, 99u);
        await PayAtAsync(6 * Hour - Second, 1u);
        await RefusedAsync(OverCap, () => PayAtAsync(30 * Hour - Second, 1u));
        await PayAtAsync(30 * Hour, 100u);
        await HoldsAsync(coin: 800);
    }

    [Theory, OnBothChains]
    public async Task A_full_window_gives_back_one_quarter_at_a_time(ChainKind kind)
    {
        await OpenAsync(kind);
        for (var quarter = 0; quarter < 5; quarter++)
            await PayAtAsync(quarter * 6 * Hour, 20u);
        await RefusedAsync(OverCap, () => PayAtAsync(24 * Hour, 1u));
        for (var quarter = 5; quarter < 11; quarter++)
        {
            await PayAtAsync(quarter * 6 * Hour, 20u);
            await RefusedAsync(OverCap, () => PayAtAsync(quarter * 6 * Hour, 1u));
        }

        await HoldsAsync(coin: 780);
    }

    [Theory, OnBothChains]
    public async Task A_new_epoch_does_not_refill_the_window(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Pay(100u));
        await VoteAsync(new MakeChange(new NewPolicy(DefaultPolicy with { Window = 8 * Hour })), Owner, Recovery);
        await VoteAsync(new MakeChange(new NewOwnerKey(Owner.PublicKey)), Owner, Recovery);
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
    }

    [Theory, OnBothChains]
    public async Task A_new_owner_key_refills_the_window_and_the_total_but_only_when_two_parties_set_it(ChainKind kind)
    {
        var one = TestChain.Tokens(1);
        await OpenAsync(kind, usual =>
            usual with
            {
                Window = 30 * Day,
                Total = new(100u, [new(Coin.Address, one), new(Odd.Address, one)]),
            }
        );
        await SpendAsync(Pay(60u));
        await WaitAsync(8 * Day);
        await SpendAsync(Pay(40u));
        var escape = await ProposeAsync(Party.Owner, ToThief);
        await AtAsync(escape.ReadyAt);
        await CompleteAsync(escape);
        await RefusedAsync(OverCap, () => SpendAsync(Thief, Pay(1u)));

        await VoteAsync(new MakeChange(ToFresh), Recovery, Ann, Bob);
        await SpendAsync(Fresh, Pay(100u));
        await RefusedAsync(OverCap, () => SpendAsync(Fresh, Pay(1u)));
    }

    [Theory, OnBothChains]
    public async Task After_calls_of_two_parties_a_share_is_of_what_they_left(ChainKind kind)
    {
        await OpenAsync(kind, usual => usual with { Caps = [Cap.OfShare(Coin.Address, 1000)] });
        await SpendAsync(Pay(1u));
        await VoteAsync(new RunCalls([Pay(899u)]), Owner, Recovery);
        await RefusedAsync(OverCap, () => SpendAsync(Pay(10u)));
        await SpendAsync(Pay(9u));
    }

    [Theory, OnBothChains]
    public async Task A_longer_window_loses_no_spend_when_every_entry_counts(ChainKind kind)
    {
        await OpenAsync(kind);
        for (var quarter = 0; quarter < 5; quarter++)
            await PayAtAsync(quarter * 6 * Hour, 10u);
        await VoteAsync(new MakeChange(new NewPolicy(DefaultPolicy with { Window = 28 * Day })), Owner, Recovery);
        await PayAtAsync(9 * Day, 50u);
        await RefusedAsync(OverCap, () => PayAtAsync(9 * Day, 1u));
        Assert.Equal(100u, (await Account.GetHeadroomAsync(Coin.Address)).Spent);
    }

    [Theory, OnBothChains]
    public async Task A_share_is_of_the_highest_balance_in_the_window(ChainKind kind)
    {
        await OpenAsync(kind, Half);
        await SpendAsync(Pay(300u));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(201u)));
        await SpendAsync(Pay(200u));
        await RefusedAsync(OverCap, () => PayAtAsync(2 * Day, 251u));
        await PayAtAsync(2 * Day, 250u);
        await HoldsAsync(coin: 250);
    }

    [Theory, OnBothChains(30u, 30u), OnBothChains(900u, 500u)]
    public async Task Of_a_share_and_an_amount_the_lower_holds(ChainKind kind, uint amount, uint cap)
    {
        await OpenAsync(kind, usual => usual with { Caps = [new(Coin.Address, 5000, amount)] });
        await RefusedAsync(OverCap, () => SpendAsync(Pay(cap + 1)));
        await SpendAsync(Pay(cap));
        await HoldsAsync(coin: 1000 - cap);
    }

    [Theory, OnBothChains]
    public async Task A_deposit_buys_less_headroom_than_it_costs(ChainKind kind)
    {
        await OpenAsync(kind, Half);
        await SpendAsync(Pay(500u));
        await RelayAsync(Call.Of(Coin.Address, "mint", Me, 2000u, 0u));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(751u)));
        await SpendAsync(Pay(750u));
        await HoldsAsync(coin: 1750);
    }

    [Theory, OnBothChains]
    public async Task A_deposit_does_not_give_an_amount_back(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Pay(100u), Play(Call.Of(Coin.Address, "mint", Me, 100u, 0u)));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
    }

    [Theory, OnBothChains]
    public async Task A_transfer_to_oneself_does_not_raise_a_share(ChainKind kind)
    {
        await OpenAsync(kind, Half);
        await SpendAsync(Coin.Transfer(Me, 400u));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(101u)));
    }

    [Theory, OnBothChains]
    public async Task Approvals_not_yet_pulled_do_not_raise_a_share(ChainKind kind)
    {
        await OpenAsync(kind, Half);
        await SpendAsync(Coin.Approve(Puppet, 400u));
        await RefusedAsync(OverCap, () => SpendAsync(Coin.Approve(Stranger, 101u)));
        await SpendAsync(Pay(100u));
        await RelayAsync(Play(Pull(Coin, 400u)));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
        await HoldsAsync(coin: 500);
    }

    private Policy Half(Policy usual) => usual with { Caps = [Cap.OfShare(Coin.Address, 5000)] };

    private async Task PayAtAsync(TimeSpan sinceStart, Amount amount)
    {
        await AtAsync(Start + sinceStart);
        await SpendAsync(Pay(amount));
    }
}
