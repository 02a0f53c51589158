namespace Guardian.Contract.Tests.Caps;

public sealed class GrantTests(SharedChains chains) : AccountTest(chains)
{
    [Theory, OnBothChains]
    public async Task A_grant_comes_on_top_of_one_tokens_cap_once(ChainKind kind)
    {
        await OpenAsync(kind);
        await GrantAsync(300u);
        await RefusedAsync(OverCap, () => SpendAsync(Odd.Transfer(Stranger, 101u)));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(401u)));
        await SpendAsync(Pay(250u));
        await SpendAsync(Pay(150u));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
        await HoldsAsync(coin: 600);
    }

    [Theory, OnBothChains]
    public async Task A_grant_replaces_the_earlier_one(ChainKind kind)
    {
        await OpenAsync(kind);
        await GrantAsync(300u);
        await GrantAsync(10u);
        await RefusedAsync(OverCap, () => SpendAsync(Pay(111u)));
        await SpendAsync(Pay(110u));
    }

    [Theory, OnBothChains]
    public async Task A_grant_ends_at_its_time(ChainKind kind)
    {
        await OpenAsync(kind);
        await GrantAsync(300u);
        await AtAsync(Start + Hour - Second);
        await SpendAsync(Pay(101u));
        await AtAsync(Start + Hour);
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
    }

    [Theory, OnBothChains]
    public async Task A_grant_is_for_a_guarded_token_and_a_day_at_most(ChainKind kind)
    {
        await OpenAsync(kind);
        await RefusedAsync("Guardian: token is not guarded", () =>
            VoteAsync(new Grant(Puppet, 1u, Start + Hour), Ann, Bob)
        );
        foreach (var until in new[] { Start + Hour, Start + Hour + Day + Second })
        {
            await AtAsync(Start + Hour);
            await RefusedAsync("Guardian: bad grant expiry", () =>
                VoteAsync(new Grant(Coin.Address, 1u, until), Ann, Bob)
            );
        }

        await AtAsync(Start + Hour);
        await VoteAsync(new Grant(Coin.Address, 1u, Start + Hour + Day), Ann, Bob);
    }

    [Theory, OnBothChains]
    public async Task Guardians_cannot_use_their_own_grant(ChainKind kind)
    {
        await OpenAsync(kind);
        await GrantAsync(300u);
        await RefusedAsync(BadSignature, () => SpendAsync(Ann, Pay(1u)));
        await RefusedAsync(BadSignature, () => RelayAsync(Signed(Outside(Pay(1u)), Ann)));
        await RefusedAsync(NeedsTwo, () => VoteAsync(new RunCalls([Pay(1u)]), Ann, Bob, Cy));
    }

    [Theory, OnBothChains]
    public async Task A_grant_does_not_outlive_the_rotation(ChainKind kind)
    {
        await OpenAsync(kind);
        await GrantAsync(300u);
        await VoteAsync(new Rotate(), Ann, Bob);
        await VoteAsync(new Unfreeze(), Recovery, Ann, Bob);
        await RefusedAsync(OverCap, () => SpendAsync(Recovery, Pay(101u)));
    }

    private async Task GrantAsync(Amount amount) =>
        await VoteAsync(new Grant(Coin.Address, amount, Start + Hour), Ann, Bob);
}
