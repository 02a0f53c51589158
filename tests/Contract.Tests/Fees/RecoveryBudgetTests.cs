using Guardian.Starknet.Accounts;

namespace Guardian.Contract.Tests.Fees;

/// <summary>The recovery key sends one action from the account itself, and pays from a budget of its own.</summary>
public sealed class RecoveryBudgetTests(SharedChains chains) : AccountTest(chains)
{
    private const string OverBudget = "Guardian: over the fee budget";

    // A maximum fee of 2.5 STRK, which is half of the budget.
    private static readonly SendOptions Half = new()
    {
        Bounds = new(new(0, 2_000_000_000), new(100_000_000, 24_000_000_000), new(50_000_000, 2_000_000_000)),
    };

    [Theory, OnBothChains(false), OnBothChains(true)]
    public async Task It_recovers_a_frozen_account_that_has_no_fee_budget_left(ChainKind kind, bool rotated)
    {
        await OpenAsync(kind, usual => usual with { FeeBudget = 0u });
        await VoteAsync(rotated ? new Rotate() : new Freeze(), Ann, Bob);
        var recover = Signed(await BallotAsync(new MakeChange(ToFresh)), Recovery, Ann, Bob);
        await RefusedAsync(rotated ? BadSignature : IsFrozen, () => SpendAsync(Owner, recover));
        (await SignedBy(Recovery).InvokeAsync([recover])).EnsureSucceeded();
        Assert.Equal(Fresh.PublicKey, (await StateAsync()).Signer);
    }

    [Theory, OnBothChains]
    public async Task It_sends_exactly_one_action_and_no_other_key_does(ChainKind kind)
    {
        await OpenAsync(kind);
        var freeze = Signed(await BallotAsync(new Freeze()), Recovery);
        Call[][] refused =
        [
            [],
            [Pay(1u)],
            [freeze, freeze],
            [freeze with { To = Puppet }],
            [Call.Of(Me, "get_state")],
            [Signed(Outside(Pay(1u)), Owner)],
        ];
        foreach (var calls in refused)
            await RefusedAsync(BadSignature, () => SpendAsync(Recovery, calls));
        await RefusedAsync(BadSignature, () => SpendAsync(Ann, freeze));
        await SpendAsync(Recovery, freeze);
        Assert.Equal((true, 0u), ((await StateAsync()).IsFrozen, (await StateAsync()).FeesSpent));
    }

    [Theory, OnBothChains]
    public async Task A_stolen_recovery_key_burns_five_strk_a_day_at_most(ChainKind kind)
    {
        await OpenAsync(kind);
        var failing = Call.Of(Me, "complete_proposal", 0u);
        for (var sent = 0; sent < 2; sent++)
            Assert.Equal(NoProposal, (await SignedBy(Recovery).InvokeAsync([failing], Half)).RevertReason?.Message);
        await AtAsync(Start + Day);
        await RefusedAsync(OverBudget, () => SpendAsync(Recovery, failing));
        await AtAsync(Start + 1.25 * Day);
        await RefusedAsync(NoProposal, () => SpendAsync(Recovery, failing));
    }
}
