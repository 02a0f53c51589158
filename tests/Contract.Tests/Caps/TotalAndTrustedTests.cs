namespace Guardian.Contract.Tests.Caps;

/// <summary>In the total here a coin counts as 3, and an odd token as a half.</summary>
public sealed class TotalAndTrustedTests(SharedChains chains) : AccountTest(chains)
{
    [Theory, OnBothChains]
    public async Task The_total_holds_over_all_tokens_and_returns_with_the_window(ChainKind kind)
    {
        await OpenAsync(kind, WithTotal);
        await RefusedAsync(OverCap, () => SpendAsync(Pay(34u)));
        await SpendAsync(Pay(30u));
        var headroom = await Account.GetHeadroomAsync(Odd.Address);
        Assert.Equal((new(100u, 90u, Start + Day + Hour, 20u), 20u), (headroom.Total!, headroom.Available));
        await RefusedAsync(OverCap, () => SpendAsync(Play(Burn(21u))));
        await SpendAsync(Odd.Transfer(Stranger, 20u));
        await AtAsync(Start + Day + Hour - Second);
        await RefusedAsync(OverCap, () => SpendAsync(Odd.Transfer(Stranger, 1u)));
        await AtAsync(Start + Day + Hour);
        await RefusedAsync(OverCap, () => SpendAsync(Odd.Transfer(Stranger, 101u)));
        await SpendAsync(Pay(33u));
    }

    [Theory, OnBothChains]
    public async Task Each_spend_is_rounded_against_the_spender(ChainKind kind)
    {
        await OpenAsync(kind, WithTotal);
        await SpendAsync(Odd.Transfer(Stranger, 1u), Odd.Transfer(Stranger, 1u));
        var total = (await Account.GetHeadroomAsync(Coin.Address)).Total!;
        Assert.Equal<(Amount, Amount)>((2u, 32u), (total.Spent, total.Room));
    }

    [Theory, OnBothChains]
    public async Task A_grant_comes_on_top_of_the_total_for_its_own_token_only(ChainKind kind)
    {
        await OpenAsync(kind, WithTotal);
        await VoteAsync(new Grant(Coin.Address, 10u, Start + Day), Ann, Bob);
        await RefusedAsync(OverCap, () => SpendAsync(Pay(44u)));
        await SpendAsync(Pay(43u));
        await RefusedAsync(OverCap, () => SpendAsync(Odd.Transfer(Stranger, 3u)));
    }

    [Theory, OnBothChains]
    public async Task Only_a_plain_transfer_of_a_named_token_reaches_a_trusted_recipient_past_the_caps(ChainKind kind)
    {
        await OpenAsync(kind, usual =>
            WithTotal(usual) with
            {
                Trusted = [new(Stranger, [Coin.Address]), new(Puppet, [Odd.Address])],
            }
        );
        await RefusedAsync(OverCap, () => SpendAsync(Odd.Transfer(Stranger, 101u)));
        await RefusedAsync(OverCap, () => SpendAsync(Coin.Transfer(Puppet, 101u)));
        await RefusedAsync(OverCap, () => SpendAsync(Coin.Approve(Stranger, 101u)));
        await RefusedAsync(OverCap, () => SpendAsync(Call.Of(Coin.Address, "transfer_from", Me, Stranger, 101u, 0u)));
        var receipt = await SpendAsync(Pay(500u));
        Assert.Equal([new AccountEvent.SentToTrusted(Coin.Address, Stranger, 500u)], EventsOf(receipt, Me));
        await SpendAsync(Pay(200u), Coin.Transfer(Puppet, 33u));

        var others = DefaultPolicy with { Trusted = [new(Puppet, [Coin.Address])] };
        await VoteAsync(new MakeChange(new NewPolicy(others)), Owner, Recovery);
        await RefusedAsync(OverCap, () => SpendAsync(Pay(101u)));
    }

    private Policy WithTotal(Policy policy) =>
        policy with
        {
            Total = new(100u, [new(Coin.Address, TestChain.Tokens(3)), new(Odd.Address, TestChain.Tokens(1) / 2u)]),
        };
}
