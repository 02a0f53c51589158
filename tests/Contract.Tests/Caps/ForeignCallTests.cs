using Guardian.Starknet.Hashing;

namespace Guardian.Contract.Tests.Caps;

/// <summary>Calls to contracts other than a guarded token, and contracts that call back.</summary>
public sealed class ForeignCallTests(SharedChains chains) : AccountTest(chains)
{
    private const string Reentry = "Guardian: no re-entry";

    [Theory, OnBothChains]
    public async Task A_bridge_that_burns_with_no_allowance_is_counted(ChainKind kind)
    {
        await OpenAsync(kind);
        await RefusedAsync(OverCap, () => SpendAsync(Play(Burn(101u))));
        Assert.Equal([new AccountEvent.Spent(Odd.Address, 100u)], EventsOf(await SpendAsync(Play(Burn(100u))), Me));
        await RefusedAsync(OverCap, () => SpendAsync(Play(Burn(1u))));
        await HoldsAsync(odd: 900);
    }

    [Theory, OnBothChains]
    public async Task An_approval_of_the_same_amount_does_not_cover_a_burn(ChainKind kind)
    {
        await OpenAsync(kind);
        await RefusedAsync(OverCap, () => SpendAsync(Odd.Approve(Puppet, 100u), Play(Burn(100u))));
        await RefusedAsync(OverCap, () => SpendAsync(Odd.Approve(Puppet, 100u), Play(Pull(Odd, 100u), Burn(1u))));
        await SpendAsync(Odd.Approve(Puppet, 50u), Play(Burn(50u)));
        await RelayAsync(Play(Pull(Odd, 50u)));
        await HoldsAsync(odd: 900);
    }

    [Theory, OnBothChains]
    public async Task An_approve_and_swap_counts_once(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Coin.Approve(Puppet, 60u), Play(Pull(Coin, 60u), Call.Of(Odd.Address, "mint", Me, 7u, 0u)));
        await SpendAsync(Call.Of(Coin.Address, "increase_allowance", Puppet, 40u, 0u));
        await SpendAsync(Play(Pull(Coin, 40u)));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
        await HoldsAsync(coin: 900, odd: 1007);
    }

    [Theory, OnBothChains]
    public async Task An_approval_that_was_pulled_elsewhere_covers_no_later_fall(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Odd.Approve(Puppet, 100u));
        await RelayAsync(Play(Pull(Odd, 100u)));
        await RefusedAsync(OverCap, () => SpendAsync(Play(Burn(1u))));
    }

    [Theory, OnBothChains]
    public async Task A_pull_through_an_allowance_of_two_parties_is_counted(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Coin.Approve(Puppet, 100u));
        await RelayAsync(Play(Pull(Coin, 100u)));
        await VoteAsync(new RunCalls([Coin.Approve(Puppet, 900u)]), Owner, Recovery);
        await RefusedAsync(OverCap, () => SpendAsync(Play(Pull(Coin, 1u))));
    }

    [Theory, OnBothChains]
    public async Task A_pull_through_an_allowance_of_an_earlier_window_is_counted(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Coin.Approve(Puppet, 100u));
        await WaitAsync(2 * Day);
        await SpendAsync(Play(Pull(Coin, 100u)));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
        await HoldsAsync(coin: 900);
    }

    [Theory, OnBothChains]
    public async Task A_called_contract_cannot_reenter_by_outside_execution(ChainKind kind)
    {
        await OpenAsync(kind);
        var inner = Signed(Outside(Pay(1u)), Owner);
        await RefusedAsync(Reentry, () => SpendAsync(Play(inner)));
        await RefusedAsync(Reentry, () => SpendAsync(inner));
        await RefusedAsync(Reentry, () => RelayAsync(Signed(Outside(Play(inner)), Owner)));
        await RefusedAsync(Reentry, () => RelayAsync(Signed(Outside(Play(), Play(inner)), Owner)));
        await SpendAsync(Play());
        await RelayAsync(inner);
        await HoldsAsync(coin: 999);
    }

    [Theory, OnBothChains]
    public async Task A_called_contract_cannot_hide_a_fall_behind_calls_of_two_parties(ChainKind kind)
    {
        await OpenAsync(kind);
        var deposit = Signed(
            await BallotAsync(new RunCalls([Call.Of(Odd.Address, "mint", Me, 500u, 0u)])),
            Owner,
            Recovery
        );
        await RefusedAsync(Reentry, () => SpendAsync(Play(deposit, Burn(500u))));
    }

    [Theory, OnBothChains]
    public async Task A_tokens_callback_finds_the_transfer_counted(ChainKind kind)
    {
        await OpenAsync(kind);
        var again = Signed(Outside(Odd.Transfer(Stranger, 60u)), Owner);
        await RelayAsync(
            Call.Of(
                Odd.Address,
                "set_hook",
                [Me, (uint)again.Calldata.Count + 2, Me, again.Selector, .. again.Calldata]
            )
        );
        await RefusedAsync(OverCap, () => SpendAsync(Odd.Transfer(Stranger, 41u)));
        await SpendAsync(Odd.Transfer(Stranger, 40u));
        await HoldsAsync(odd: 900);
    }

    [Theory, OnBothChains]
    public async Task A_contract_cannot_call_execute(ChainKind kind)
    {
        await OpenAsync(kind);
        var execute = new Call(Me, Keccak.Selector("__execute__"), Call.Multicall(Pay(1u)));

        // Starknet itself refuses this now, before the account's own check of its caller can.
        const string Forbidden = "Invalid argument";
        await RefusedAsync(Forbidden, () => RelayAsync(Play(execute)));
        await RefusedAsync(Forbidden, () => SpendAsync(execute));
    }

    [Theory, OnBothChains]
    public async Task A_freeze_or_change_relayed_inside_a_multicall_stops_the_rest(ChainKind kind)
    {
        await OpenAsync(kind);
        var freeze = Signed(await BallotAsync(new Freeze()), Ann);
        var change = Signed(await BallotAsync(new MakeChange(ToFresh)), Recovery, Ann, Bob);
        await RefusedAsync(IsFrozen, () => SpendAsync(Play(freeze), Pay(1u)));
        await RefusedAsync("Guardian: changed mid-call", () => SpendAsync(change, Pay(1u)));
    }
}
