namespace Guardian.Contract.Tests.Caps;

/// <summary>A guarded token that reverts, or is not there at all.</summary>
public sealed class BrokenTokenTests(SharedChains chains) : AccountTest(chains)
{
    private const string Unreadable = "Guardian: token is unreadable";

    [Theory, OnBothChains]
    public async Task A_token_that_reverts_blocks_no_other_token_or_call(ChainKind kind)
    {
        await OpenAsync(kind);
        await RelayAsync(SetBroken(true));
        await SpendAsync(Pay(40u), Coin.Approve(Puppet, 60u), Play(Pull(Coin, 60u)));
        await HoldsAsync(coin: 900);
        Assert.Equal(0u, (await Account.GetHeadroomAsync(Odd.Address)).Balance);
    }

    [Theory, OnBothChains]
    public async Task A_token_that_reverts_blocks_no_freeze_rotation_or_recovery(ChainKind kind)
    {
        await OpenAsync(kind);
        await RelayAsync(SetBroken(true));
        await RecoverAsync();
    }

    [Theory, OnBothChains]
    public async Task A_token_that_breaks_or_mends_during_a_call_cannot_hide_a_fall(ChainKind kind)
    {
        await OpenAsync(kind);
        await RefusedAsync(Unreadable, () => SpendAsync(Play(Burn(500u), SetBroken(true))));
        await RelayAsync(SetBroken(true));
        await RefusedAsync(Unreadable, () => SpendAsync(Play(SetBroken(false), Burn(500u))));
    }

    [Theory, OnBothChains]
    public async Task No_share_is_given_of_a_balance_that_cannot_be_read(ChainKind kind)
    {
        await OpenAsync(kind, usual => usual with { Caps = [Cap.OfShare(Odd.Address, 5000)] });
        await RelayAsync(SetBroken(true));
        await RefusedAsync(Unreadable, () => SpendAsync(Odd.Approve(Puppet, 1u)));
    }

    [Theory, OnBothChains]
    public async Task An_undeployed_token_blocks_only_calls_to_other_contracts_until_it_is_dropped(ChainKind kind)
    {
        await OpenAsync(kind, usual => usual with { Caps = [.. usual.Caps, Cap.OfAmount(Stranger, 1u)] });
        Assert.Contains("is not deployed", await ErrorOfAsync(() => SpendAsync(Play())));
        await RecoverAsync();
        await VoteAsync(new MakeChange(new NewPolicy(DefaultPolicy)), Fresh, Recovery);
        await SpendAsync(Fresh, Play(Burn(1u)));
        await HoldsAsync(coin: 900, odd: 999);
    }

    [Theory, OnBothChains]
    public async Task Either_spelling_of_the_balance_is_enough_and_cairo_zeros_is_tried_first(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Play(Burn(60u)));
        Assert.Equal(940u, await Odd.GetBalanceAsync(Me));

        await RelayAsync(Call.Of(Odd.Address, "use_snake_case", Me));
        await RefusedAsync(OverCap, () => SpendAsync(Play(Burn(41u))));
        Assert.Equal(940u, await Odd.GetBalanceAsync(Me));
    }

    private Call SetBroken(bool broken) => Call.Of(Odd.Address, "set_broken", Me, broken ? 1u : 0u);

    private async Task RecoverAsync()
    {
        await VoteAsync(new Freeze(), Ann);
        await VoteAsync(new Rotate(), Ann, Bob);
        await VoteAsync(new MakeChange(ToFresh), Recovery, Ann, Bob);
        await SpendAsync(Fresh, Pay(100u));
        await HoldsAsync(coin: 900);
    }
}
