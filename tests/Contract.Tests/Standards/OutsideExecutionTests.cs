namespace Guardian.Contract.Tests.Standards;

/// <summary>SNIP-9, version 2.</summary>
public sealed class OutsideExecutionTests(SharedChains chains) : AccountTest(chains)
{
    [Theory, OnBothChains]
    public async Task An_outside_execution_shares_the_cap_with_transactions(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Pay(40u));
        await RefusedAsync(OverCap, () => RunAsync(Outside(Pay(61u))));
        await RefusedAsync(OverCap, () => RunAsync(Outside(Play(Burn(101u)))));
        await RunAsync(Outside(Pay(30u), Pay(30u)));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
        await HoldsAsync(coin: 900);
    }

    [Theory, OnBothChains]
    public async Task An_outside_execution_runs_once(ChainKind kind)
    {
        await OpenAsync(kind);
        var outside = Outside(Pay(1u));
        Assert.True(await Account.IsOutsideNonceFreeAsync(outside.Nonce));
        await RunAsync(outside);
        Assert.False(await Account.IsOutsideNonceFreeAsync(outside.Nonce));
        await RefusedAsync("Guardian: nonce already used", () => RunAsync(outside));
    }

    [Theory, OnBothChains]
    public async Task An_outside_execution_runs_only_for_its_caller(ChainKind kind)
    {
        await OpenAsync(kind);
        var call = Signed(Outside(Pay(1u)) with { Caller = Puppet }, Owner);
        await RefusedAsync("Guardian: wrong caller", () => RelayAsync(call));
        await RelayAsync(Play(call));
        await HoldsAsync(coin: 999);
    }

    [Theory, OnBothChains]
    public async Task An_outside_execution_runs_only_strictly_inside_its_time_span(ChainKind kind)
    {
        await OpenAsync(kind);
        var outside = Outside(Pay(1u)) with { After = Start + Hour, Before = Start + Hour + 2 * Second };
        foreach (var time in new[] { outside.After, outside.Before })
        {
            await AtAsync(time);
            await RefusedAsync("Guardian: outside its time span", () => RunAsync(outside));
        }

        await AtAsync(outside.After + Second);
        await RunAsync(outside);
    }

    [Theory, OnBothChains]
    public async Task The_signature_binds_every_part_of_an_outside_execution(ChainKind kind)
    {
        await OpenAsync(kind);
        var outside = Outside(Pay(1u));
        OutsideExecution[] others =
        [
            outside with
            {
                ChainId = ChainIds.Mainnet,
            },
            outside with
            {
                Account = Stranger,
            },
            outside with
            {
                Calls = [Pay(2u)],
            },
            outside with
            {
                Nonce = 1u,
            },
            outside with
            {
                Caller = Puppet,
            },
            outside with
            {
                After = Start,
            },
            outside with
            {
                Before = Start,
            },
        ];
        foreach (var other in others)
            await RefusedAsync(BadSignature, () => RelayAsync(outside.ToCall(Owner.Sign(other.Hash()))));
    }

    [Theory, OnBothChains]
    public async Task A_signed_outside_execution_does_not_outlive_the_rotation(ChainKind kind)
    {
        await OpenAsync(kind);
        var outside = Outside(Pay(1u));
        await VoteAsync(new Rotate(), Ann, Bob);
        await RefusedAsync(IsFrozen, () => RunAsync(outside));
        await WaitAsync(Period);
        await RefusedAsync(BadSignature, () => RunAsync(outside));
        await RelayAsync(Signed(outside, Recovery));
        await HoldsAsync(coin: 999);
    }

    private async Task RunAsync(OutsideExecution outside) => await RelayAsync(Signed(outside, Owner));
}
