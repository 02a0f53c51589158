using Guardian.Sandbox;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Transactions;

namespace Guardian.Contract.Tests.Fees;

/// <summary>The budget here is one STRK a day.</summary>
public sealed class FeeBudgetTests(SharedChains chains) : AccountTest(chains)
{
    private const string OverBudget = "Guardian: over the fee budget";
    private const ulong Price = 2_000_000_000;

    // With 0.001 STRK of data gas and 0.001 of L1 gas.
    private static readonly ResourceBounds Half = new(
        new(500_000, Price),
        new(249_000_000, Price),
        new(500_000, Price)
    );

    [Theory, OnBothChains]
    public async Task Maximum_fees_stop_exactly_at_the_budget(ChainKind kind)
    {
        await OpenAsync(kind, OneStrk);
        await SendAsync(Half, Pay(1u));
        await RefusedAsync(OverBudget, () => SendAsync(Half with { L1Gas = new(500_001, Price) }, Pay(1u)));
        await RefusedAsync(OverBudget, () => SendAsync(Half with { L1DataGas = new(500_001, Price) }, Pay(1u)));
        await RefusedAsync(OverBudget, () => SendAsync(Half with { L2Gas = new(249_000_001, Price) }, Pay(1u)));
        await SendAsync(Half, Pay(1u));
        Assert.Equal(TestChain.Tokens(1), (await StateAsync()).FeesSpent);
    }

    [Theory, OnBothChains]
    public async Task Funds_cannot_be_burnt_as_a_tip(ChainKind kind)
    {
        await OpenAsync(kind, OneStrk);
        await RefusedAsync(OverBudget, () =>
            SignedBy(Owner).InvokeAsync([], new() { Bounds = Half, Tip = 100 * Price })
        );
        Assert.Equal(TestChain.Tokens(100), await Chain.BalanceAsync(Me));
    }

    [Theory, OnBothChains]
    public async Task Reverted_transactions_use_the_budget_up(ChainKind kind)
    {
        await OpenAsync(kind, OneStrk);
        await RefusedAsync(OverCap, () => SendAsync(Half, Pay(101u)));
        await RefusedAsync(OverCap, () => SendAsync(Half, Pay(101u)));
        var left = await Chain.BalanceAsync(Me);
        await RefusedAsync(OverBudget, () => SendAsync(Half, Pay(101u)));
        Assert.Equal(left, await Chain.BalanceAsync(Me));
        Assert.True(TestChain.Tokens(99) <= left && left < TestChain.Tokens(100), $"{left} fri are left.");
    }

    [Theory, OnBothChains]
    public async Task A_declaration_needs_the_signer_and_is_charged_to_the_budget(ChainKind kind)
    {
        await OpenAsync(kind, OneStrk);
        var probe = Artifacts.Named("probe_account");
        Task<Receipt> DeclareAsync(PrivateKey key, ulong tip) =>
            SignedBy(key).DeclareAsync(probe.Sierra, probe.Casm, new() { Bounds = Half, Tip = tip });

        await RefusedAsync(BadSignature, () => DeclareAsync(Thief, 0));
        await RefusedAsync(OverBudget, () => DeclareAsync(Owner, 2 * Price));
        Assert.Equal(TestChain.Tokens(100), await Chain.BalanceAsync(Me));
        (await DeclareAsync(Owner, 0)).EnsureSucceeded();
        Assert.Equal(Half.MaxFee(), (await StateAsync()).FeesSpent);
    }

    [Theory, OnBothChains]
    public async Task A_deployment_needs_the_owner_and_is_charged_to_the_budget(ChainKind kind)
    {
        await UseAsync(kind);
        var deploy = Plan(OneStrk(DefaultPolicy)).ToTransaction();
        await Chain.Dev.MintAsync(deploy.Account, TestChain.Tokens(100));
        Task<Receipt> DeployAsync(PrivateKey key, ulong tip) =>
            new SendingAccount(Chain.Client, deploy.Account, key).DeployAsync(
                deploy.ClassHash,
                deploy.Salt,
                deploy.ConstructorCalldata,
                new() { Bounds = Half, Tip = tip }
            );

        Assert.Equal(BadSignature, await ErrorOfAsync(() => DeployAsync(Thief, 0)));
        Assert.Equal(OverBudget, await ErrorOfAsync(() => DeployAsync(Owner, 2 * Price)));
        Assert.Equal(TestChain.Tokens(100), await Chain.BalanceAsync(deploy.Account, DevChain.Strk));
        (await DeployAsync(Owner, 0)).EnsureSucceeded();
        Assert.Equal(
            Half.MaxFee(),
            (await new AccountContract(Chain.Client, deploy.Account).GetStateAsync()).FeesSpent
        );
    }

    [Theory, OnBothChains]
    public async Task A_contract_that_calls_validation_back_cannot_drain_the_budget(ChainKind kind)
    {
        await OpenAsync(kind);
        Call[] validations =
        [
            Call.Of(Me, "__validate__", 0u),
            Call.Of(Me, "__validate_declare__", 0u),
            Call.Of(Me, "__validate_deploy__", [0u, 0u, .. Plan(DefaultPolicy).ToTransaction().ConstructorCalldata]),
        ];
        foreach (var validation in validations)
            await RefusedAsync("Guardian: protocol calls only", () => SendAsync(Half, Play(validation)));
        Assert.Equal(Half.MaxFee() * 3u, (await StateAsync()).FeesSpent);
    }

    [Theory, OnBothChains]
    public async Task A_spent_budget_does_not_block_the_recovery_and_a_new_owner_key_resets_it(ChainKind kind)
    {
        await OpenAsync(kind, OneStrk);
        await SendAsync(Half);
        await SendAsync(Half);
        await VoteAsync(new Rotate(), Ann, Bob);
        Assert.Equal(TestChain.Tokens(1), (await StateAsync()).FeesSpent);
        await VoteAsync(new MakeChange(ToFresh), Recovery, Ann, Bob);
        await SpendAsync(Fresh, Pay(100u));
        await HoldsAsync(coin: 900);
    }

    [Theory, OnBothChains]
    public async Task The_budget_returns_after_the_window_and_never_early(ChainKind kind)
    {
        await OpenAsync(kind, OneStrk);
        foreach (var time in new[] { 6 * Hour - Second, 12 * Hour })
        {
            await AtAsync(Start + time);
            await SendAsync(Half);
        }

        await AtAsync(Start + 30 * Hour - Second);
        await RefusedAsync(OverBudget, () => SendAsync(Half));
        await AtAsync(Start + 30 * Hour);
        await SendAsync(Half);
        await RefusedAsync(OverBudget, () => SendAsync(Half));
    }

    [Theory, OnBothChains]
    public async Task A_change_of_window_does_not_return_the_budget_early(ChainKind kind)
    {
        await OpenAsync(kind, OneStrk);
        await SendAsync(Half);
        await AtAsync(Start + 18 * Hour);
        await SendAsync(Half);
        await VoteAsync(
            new MakeChange(new NewPolicy(OneStrk(DefaultPolicy) with { Window = 20 * Hour })),
            Owner,
            Recovery
        );
        await RefusedAsync(OverBudget, () => SendAsync(Half));
        Assert.Equal(TestChain.Tokens(1), (await StateAsync()).FeesSpent);
    }

    [Theory, OnBothChains]
    public async Task An_ordinary_estimate_covers_the_first_transaction_of_a_new_account(ChainKind kind)
    {
        await OpenAsync(kind);
        Assert.Null((await SignedBy(Owner).InvokeAsync([Pay(0u)])).RevertReason);
    }

    [Theory, OnBothChains]
    public async Task An_ordinary_estimate_covers_the_first_transaction_of_a_new_owner_key(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Pay(1u));
        await VoteAsync(new MakeChange(ToFresh), Owner, Recovery);
        Assert.Equal(default, (await StateAsync()).FeesSpent);
        Assert.Null((await SignedBy(Fresh).InvokeAsync([Pay(0u)])).RevertReason);
    }

    private static Policy OneStrk(Policy usual) => usual with { FeeBudget = TestChain.Tokens(1) };

    private async Task SendAsync(ResourceBounds bounds, params Call[] calls) =>
        (await SignedBy(Owner).InvokeAsync(calls, new() { Bounds = bounds })).EnsureSucceeded();
}
