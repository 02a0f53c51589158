using Guardian.Sandbox;
using Guardian.Starknet.Rpc;

namespace Guardian.Contract.Tests.Caps;

/// <summary>Calls made straight to a guarded token.</summary>
public sealed class TokenCallTests(SharedChains chains) : AccountTest(chains)
{
    private const string OddCalldata = "Guardian: odd token calldata";

    [Theory]
    [OnBothChains("transfer"), OnBothChains("approve")]
    [OnBothChains("increase_allowance"), OnBothChains("increaseAllowance")]
    public async Task Each_way_to_move_or_promise_stops_exactly_at_the_cap(ChainKind kind, string entryPoint)
    {
        await OpenAsync(kind);
        await RefusedAsync(OverCap, () => SpendAsync(Call.Of(Coin.Address, entryPoint, Stranger, 101u, 0u)));
        await RefusedAsync(OverCap, () => SpendAsync(Call.Of(Coin.Address, entryPoint, Stranger, 1u, 1u)));
        await SpendAsync(Call.Of(Coin.Address, entryPoint, Stranger, 100u, 0u));
        await RefusedAsync(OverCap, () => SpendAsync(Call.Of(Coin.Address, entryPoint, Puppet, 1u, 0u)));
        Assert.Equal(100u, await Coin.GetBalanceAsync(Stranger) + await Coin.GetAllowanceAsync(Me, Stranger));
        Assert.Equal(0u, await Coin.GetAllowanceAsync(Me, Puppet));
    }

    [Theory, OnBothChains("transfer_from"), OnBothChains("transferFrom")]
    public async Task Transfer_from_out_of_the_account_itself_is_counted(ChainKind kind, string entryPoint)
    {
        await OpenAsync(kind);
        await VoteAsync(new RunCalls([Coin.Approve(Me, Amount.MaxValue)]), Owner, Recovery);
        await RefusedAsync(OverCap, () => SpendAsync(Call.Of(Coin.Address, entryPoint, Me, Stranger, 101u, 0u)));
        await SpendAsync(Call.Of(Coin.Address, entryPoint, Me, Stranger, 100u, 0u));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
        await HoldsAsync(coin: 900);
    }

    [Theory, OnBothChains]
    public async Task Transfer_from_out_of_another_account_is_counted_too(ChainKind kind)
    {
        await OpenAsync(kind);
        await RelayAsync(Call.Of(Coin.Address, "mint", Puppet, 500u, 0u), Play(Coin.Approve(Me, 500u)));
        await RefusedAsync(OverCap, () =>
            SpendAsync(Call.Of(Coin.Address, "transfer_from", Puppet, Stranger, 101u, 0u))
        );
        await SpendAsync(Call.Of(Coin.Address, "transfer_from", Puppet, Stranger, 100u, 0u));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
        Assert.Equal(100u, await Coin.GetBalanceAsync(Stranger));
    }

    [Theory, OnBothChains]
    public async Task An_amount_in_the_high_half_is_over_the_cap_even_when_the_account_holds_it(ChainKind kind)
    {
        await OpenAsync(kind, usual => usual with { Caps = [Cap.OfShare(Coin.Address, Cap.Whole)] });
        await RelayAsync(Call.Of(Coin.Address, "mint", Me, 0u, 2u));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(new(0, 1))));
        await SpendAsync(Pay(Cap.MaxAmount));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
    }

    [Theory, OnBothChains]
    public async Task A_sum_that_overflows_is_over_the_cap(ChainKind kind)
    {
        await OpenAsync(kind);
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u), Coin.Approve(Puppet, UInt128.MaxValue)));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u), Coin.Approve(Puppet, Amount.MaxValue)));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u), Coin.Approve(Puppet, Cap.MaxAmount)));
        await RefusedAsync(OddCalldata, () =>
            SpendAsync(Pay(1u), Call.Of(Coin.Address, "approve", Puppet, -Felt.One, 0u))
        );
    }

    [Theory, OnBothChains]
    public async Task The_calls_of_a_multicall_are_summed_by_token(ChainKind kind)
    {
        await OpenAsync(kind);
        await RefusedAsync(OverCap, () => SpendAsync(Pay(40u), Coin.Approve(Puppet, 40u), Pay(21u)));
        await SpendAsync(Pay(40u), Odd.Transfer(Stranger, 100u), Coin.Approve(Puppet, 40u), Pay(20u));
        await HoldsAsync(coin: 940, odd: 900);
    }

    [Theory, OnBothChains]
    public async Task Any_other_selector_on_a_guarded_token_is_refused(ChainKind kind)
    {
        await OpenAsync(kind);
        await RefusedAsync("Guardian: token call refused", () => SpendAsync(Burn(1u)));
    }

    [Theory, OnBothChains]
    public async Task Odd_calldata_on_a_guarded_token_is_refused(ChainKind kind)
    {
        await OpenAsync(kind);
        await RefusedAsync(OddCalldata, () => SpendAsync(Call.Of(Coin.Address, "transfer", Stranger, 1u)));
        await RefusedAsync(OddCalldata, () => SpendAsync(Call.Of(Coin.Address, "transfer", Stranger, 1u, 0u, 0u)));
        await RefusedAsync(OddCalldata, () => SpendAsync(Call.Of(Coin.Address, "transfer_from")));
        await RefusedAsync(OddCalldata, () => SpendAsync(Call.Of(Coin.Address, "decrease_allowance", Stranger)));
    }

    [Theory, OnBothChains]
    public async Task Views_and_lowering_an_allowance_need_no_headroom_and_return_none(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Coin.Approve(Puppet, 100u));
        await SpendAsync(
            Call.Of(Coin.Address, "balance_of", Me),
            Call.Of(Coin.Address, "decimals"),
            Coin.Approve(Puppet, 60u),
            Call.Of(Coin.Address, "decrease_allowance", Puppet, 10u, 0u),
            Call.Of(Coin.Address, "decreaseAllowance", Puppet, 10u, 0u)
        );
        Assert.Equal(40u, await Coin.GetAllowanceAsync(Me, Puppet));
        await RefusedAsync(OverCap, () => SpendAsync(Coin.Approve(Puppet, 41u)));
    }

    [Theory, OnBothChains]
    public async Task A_cap_of_zero_lets_nothing_leave(ChainKind kind)
    {
        await OpenAsync(kind, usual => usual with { Caps = [Cap.OfShare(Coin.Address, 0)] });
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
    }

    [Theory, OnBothChains]
    public async Task The_fee_token_can_be_guarded_and_fees_take_none_of_its_cap(ChainKind kind)
    {
        await OpenAsync(kind, usual => usual with { Caps = [Cap.OfAmount(DevChain.Strk, 100u)] });
        await SpendAsync(Call.Of(DevChain.Strk, "transfer", Stranger, 100u, 0u), Play());
        await RefusedAsync(OverCap, () => SpendAsync(Call.Of(DevChain.Strk, "transfer", Stranger, 1u, 0u)));
        Assert.Equal(100u, await Chain.BalanceAsync(Stranger));
    }

    [Theory, OnBothChains]
    public async Task An_estimate_over_the_cap_says_so(ChainKind kind)
    {
        await OpenAsync(kind);
        var error = await Assert.ThrowsAsync<RpcErrorException>(() => SignedBy(Owner).EstimateAsync([Pay(101u)]));
        Assert.Equal(OverCap, error.Reason?.Message);
    }
}
