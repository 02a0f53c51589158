namespace Guardian.Contract.Tests.Actions;

public sealed class FreezeTests(SharedChains chains) : AccountTest(chains)
{
    private const string NotFrozen = "Guardian: not frozen";

    [Theory, OnBothChains]
    public async Task A_freeze_stops_transactions_and_outside_execution_for_one_period(ChainKind kind)
    {
        await OpenAsync(kind);
        await AtAsync(Start + Hour);
        await VoteAsync(new Freeze(), Cy);
        await AtAsync(Start + Hour + Period - Second);
        await RefusedAsync(IsFrozen, () => SpendAsync(Pay(1u)));
        await RefusedAsync(IsFrozen, () => RelayAsync(Signed(Outside(Pay(1u)), Owner)));
        Assert.Equal(TestChain.Tokens(100), await Chain.BalanceAsync(Me));
        await AtAsync(Start + Hour + Period);
        await SpendAsync(Pay(1u));
    }

    /// <summary>A thief could otherwise make a freeze run out of the gas that it was estimated at.</summary>
    [Theory, OnBothChains]
    public async Task The_longest_proposal_makes_a_freeze_hardly_dearer(ChainKind kind)
    {
        await OpenAsync(kind);
        var freeze = Signed(await BallotAsync(new Freeze()), Ann);
        async Task<ulong> GasAsync() => (await Chain.Payer.EstimateAsync([freeze])).ToBounds(0, 0).L2Gas.MaxAmount;
        var plain = await GasAsync();

        await ProposeAsync(
            Party.Owner,
            new NewPolicy(
                DefaultPolicy with
                {
                    Caps = [.. Enumerable.Range(1, 16).Select(token => Cap.OfAmount(new((uint)token), 1u))],
                    AnswerKeys = [.. Enumerable.Range(1, 32).Select(key => (Felt)(uint)key)],
                }
            )
        );

        Assert.InRange(await GasAsync(), plain, plain * 11 / 10);
    }

    [Theory, OnBothChains]
    public async Task Only_two_parties_lift_a_freeze(ChainKind kind)
    {
        await OpenAsync(kind);
        await RefusedAsync(NotFrozen, () => VoteAsync(new Unfreeze(), Owner, Recovery));
        await VoteAsync(new Freeze(), Owner);
        await RefusedAsync(NeedsTwo, () => VoteAsync(new Unfreeze(), Owner, Ann));
        await VoteAsync(new Unfreeze(), Owner, Ann, Bob);
        await SpendAsync(Pay(1u));
    }

    [Theory, OnBothChains]
    public async Task A_new_owner_key_spends_at_once_just_after_a_freeze_has_run_out(ChainKind kind)
    {
        await OpenAsync(kind);
        await AtAsync(Start + Hour / 2);
        await VoteAsync(new Freeze(), Ann);
        await AtAsync(Start + Hour / 2 + Period);

        // Validation sees the time rounded down to the hour.
        await RefusedAsync(IsFrozen, () => SpendAsync(Pay(1u)));
        await VoteAsync(new MakeChange(ToFresh), Owner, Recovery);
        await SpendAsync(Fresh, Pay(1u));
    }

    [Theory, OnBothChains]
    public async Task A_freeze_lasts_while_an_escape_is_pending(ChainKind kind)
    {
        await OpenAsync(kind);

        // Validation sees whole hours, and devnet's clock runs on by itself.
        await AtAsync(Start + Hour);
        var escape = await ProposeAsync(Party.Quorum, ToFresh);
        await AtAsync(escape.ExpiresAt - Hour);
        await RefusedAsync(IsFrozen, () => SpendAsync(Pay(1u)));
        await AtAsync(escape.ExpiresAt);
        await SpendAsync(Pay(1u));
    }

    [Theory, OnBothChains]
    public async Task Stolen_key_cannot_end_a_freeze_by_cancelling_the_escape_that_lengthened_it(ChainKind kind)
    {
        var escape = await LengthenFreezeAsync(kind);
        var cancel = Signed(await BallotAsync(new CancelProposal(Party.Owner, escape.Id)), Owner);
        await RefusedAsync(IsFrozen, () => RelayAsync(cancel, Signed(Outside(Pay(100u)), Owner)));

        await AtAsync(Start + Period + 2 * Hour);
        await RelayAsync(cancel);
        Assert.Equal(Start + 2 * Period + 2 * Hour, (await StateAsync()).FrozenUntil);
        await AtAsync(Start + 2 * Period + 2 * Hour);
        await SpendAsync(Pay(1u));
    }

    [Theory, OnBothChains]
    public async Task Stolen_key_cannot_end_a_freeze_by_replacing_the_escape_that_lengthened_it(ChainKind kind)
    {
        await LengthenFreezeAsync(kind);
        await ProposeAsync(Party.Owner, ThiefAsGuardian);
        await RefusedAsync(IsFrozen, () => SpendAsync(Pay(100u)));
    }

    [Theory, OnBothChains]
    public async Task Stolen_key_and_a_rogue_guardian_cannot_end_a_freeze_by_a_last_minute_veto(ChainKind kind)
    {
        await OpenAsync(kind, recoveryKey: false);
        var escape = await ProposeAsync(Party.Quorum, ToFresh);
        await AtAsync(escape.ReadyAt - 60 * Second);
        await VoteAsync(new CancelProposal(Party.Quorum, escape.Id), Owner, Cy);
        await AtAsync(escape.ReadyAt + Hour);
        await RefusedAsync(IsFrozen, () => SpendAsync(Pay(100u)));
    }

    [Theory, OnBothChains]
    public async Task A_shorter_period_and_a_second_freeze_do_not_shorten_the_first(ChainKind kind)
    {
        await OpenAsync(kind);
        await VoteAsync(new Freeze(), Ann);
        var until = (await StateAsync()).FrozenUntil;
        await VoteAsync(new MakeChange(new NewPolicy(DefaultPolicy with { SecurityPeriod = Hour })), Owner, Recovery);
        await VoteAsync(new Freeze(), Owner);
        Assert.Equal(until, (await StateAsync()).FrozenUntil);
    }

    [Theory, OnBothChains]
    public async Task A_rogue_guardian_cannot_stop_its_removal_or_freeze_for_ever(ChainKind kind)
    {
        await OpenAsync(kind, recoveryKey: false);
        await VoteAsync(new Freeze(), Cy);
        var removal = await ProposeAsync(
            Party.Owner,
            new NewGuardians(GuardianSet.Of(2, Ann.PublicKey, Bob.PublicKey))
        );
        await RefusedAsync("Guardian: cannot cancel this", () =>
            VoteAsync(new CancelProposal(Party.Owner, removal.Id), Cy)
        );
        await AtAsync(removal.ReadyAt);
        await VoteAsync(new Freeze(), Cy);
        await CompleteAsync(removal);
        await RefusedAsync("Guardian: unknown key", () => VoteAsync(new Freeze(), Cy));
        await WaitAsync(Period + Hour);
        await SpendAsync(Pay(100u));
        await HoldsAsync(coin: 900);
    }

    [Theory, OnBothChains]
    public async Task Anyone_revokes_an_allowance_but_only_while_frozen(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Coin.Approve(Puppet, 100u));
        await RefusedAsync(NotFrozen, () => RelayAsync(Account.Revoke(Coin.Address, Puppet)));
        await VoteAsync(new Freeze(), Recovery);
        await RelayAsync(Account.Revoke(Coin.Address, Puppet));
        await RefusedAsync("ERC20: insufficient allowance", () => RelayAsync(Play(Pull(Coin, 1u))));
    }

    /// <summary>Ends when only the thief's escape holds the freeze, whose published end is days away.</summary>
    private async Task<Proposal> LengthenFreezeAsync(ChainKind kind)
    {
        await OpenAsync(kind, recoveryKey: false);
        await VoteAsync(new Freeze(), Ann);
        await AtAsync(Start + Period / 2);
        var escape = await ProposeAsync(Party.Owner, ToThief);
        await AtAsync(Start + Period + Hour);
        Assert.Equal(escape.ExpiresAt, (await StateAsync()).FrozenUntil);
        return escape;
    }
}
