namespace Guardian.Contract.Tests.Actions;

/// <summary>What a thief who holds the owner key tries, to keep the account.</summary>
public sealed class StolenKeyTests(SharedChains chains) : AccountTest(chains)
{
    private const string CannotCancel = "Guardian: cannot cancel this";

    [Theory, OnBothChains]
    public async Task Stolen_key_cannot_cancel_the_quorums_escape(ChainKind kind)
    {
        await OpenAsync(kind, recoveryKey: false);
        var escape = await ProposeAsync(Party.Quorum, ToFresh);
        await RefusedAsync(CannotCancel, () => VoteAsync(new CancelProposal(Party.Quorum, escape.Id), Owner));
        await RefusedAsync("Guardian: needs the quorum", () => VoteAsync(new Propose(Party.Quorum, ToThief), Owner));
        await AtAsync(escape.ReadyAt);
        await CompleteAsync(escape);
        await SpendAsync(Fresh, Pay(100u));
        await HoldsAsync(coin: 900);
    }

    [Theory, OnBothChains]
    public async Task The_quorums_escape_cancels_and_bars_the_stolen_keys_proposals(ChainKind kind)
    {
        await OpenAsync(kind, recoveryKey: false);
        var takeover = await ProposeAsync(Party.Owner, ThiefAsGuardian);
        await AtAsync(takeover.ReadyAt - Hour);
        await ProposeAsync(Party.Quorum, ToFresh);
        await AtAsync(takeover.ReadyAt);
        await RefusedAsync(NoProposal, () => CompleteAsync(takeover));
        await RefusedAsync("Guardian: barred by the escape", () => ProposeAsync(Party.Owner, ToThief));
        await RefusedAsync("Guardian: barred by the escape", () => ProposeAsync(Party.Owner, ThiefAsGuardian));
    }

    [Theory, OnBothChains("relayed"), OnBothChains("multicall"), OnBothChains("outside")]
    public async Task Stolen_key_cannot_change_keys_guardians_period_or_code_at_once(ChainKind kind, string path)
    {
        await OpenAsync(kind);
        Task SendAsync(Call call) =>
            path switch
            {
                "relayed" => RelayAsync(call),
                "multicall" => SpendAsync(Pay(1u), call),
                _ => RelayAsync(Signed(Outside(Pay(1u), call), Owner)),
            };

        Change[] changes =
        [
            ToThief,
            new NewRecoveryKey(Thief.PublicKey),
            ThiefAsGuardian,
            new NewPolicy(DefaultPolicy with { SecurityPeriod = Hour }),
            new NewCode(await Chain.DeclareAsync("simple_account")),
        ];
        foreach (var change in changes)
        {
            await RefusedAsync(NeedsTwo, async () =>
                await SendAsync(Signed(await BallotAsync(new MakeChange(change)), Owner))
            );
        }

        // A call from the account itself counts as no party's vote.
        await RefusedAsync(NeedsTwo, async () => await SendAsync(Signed(await BallotAsync(new RunCalls([Pay(900u)])))));
        Assert.Equal(0ul, (await StateAsync()).Epoch);
    }

    [Theory, OnBothChains]
    public async Task Stolen_key_cannot_cancel_the_escape_or_finish_its_own_inside_a_multicall(ChainKind kind)
    {
        await OpenAsync(kind);
        var own = Signed(await BallotAsync(new Propose(Party.Owner, ToThief)), Owner);
        await RefusedAsync("Guardian: proposal is not ready", () =>
            SpendAsync(own, Call.Of(Me, "escape_signer", Calldata.Of(Party.Owner)))
        );

        var escape = await ProposeAsync(Party.Quorum, ToFresh);
        var cancel = Signed(await BallotAsync(new CancelProposal(Party.Quorum, escape.Id)), Owner);
        await RefusedAsync(IsFrozen, () => SpendAsync(cancel));
        await VoteAsync(new Unfreeze(), Recovery, Ann, Bob);
        await RefusedAsync(CannotCancel, () => SpendAsync(Pay(1u), cancel));
    }

    [Theory, OnBothChains]
    public async Task Calls_of_two_parties_carry_no_authority_over_the_account_itself(ChainKind kind)
    {
        await OpenAsync(kind);
        var unsigned = Signed(await BallotAsync(new MakeChange(ToThief)));
        await RefusedAsync(NeedsTwo, () => VoteAsync(new RunCalls([unsigned]), Owner, Recovery));
    }
}
