using Guardian.Starknet.Accounts;

namespace Guardian.Contract.Tests.Actions;

/// <summary>Which keys, guardians, policies and classes the account takes.</summary>
public sealed class SettingsTests(SharedChains chains) : AccountTest(chains)
{
    private const string BadKey = "Guardian: not a public key";
    private const string KeyInUse = "Guardian: keys must differ";
    private const string BadQuorum = "Guardian: bad quorum";
    private const string TooLong = "Guardian: list is too long";
    private const string NotAnAccount = "Guardian: not an account class";

    private static readonly PrivateKey[] Many =
    [
        .. Enumerable.Range(1, 17).Select(i => PrivateKey.Parse($"0x2{i:x2}")),
    ];

    private static readonly PublicKey OffCurve = Enumerable
        .Range(1, 99)
        .Select(x => new PublicKey((uint)x))
        .First(key => !key.IsOnCurve);

    [Theory, OnBothChains]
    public async Task No_account_is_deployed_with_a_zero_key_a_shared_key_or_an_impossible_quorum(ChainKind kind)
    {
        await UseAsync(kind);
        var plan = Plan(DefaultPolicy);
        (string, NewAccount)[] cases =
        [
            (BadKey, plan with { Owner = default }),
            (BadKey, plan with { Guardians = GuardianSet.Of(1, PublicKey.Zero) }),
            (KeyInUse, plan with { Recovery = Owner.PublicKey }),
            (KeyInUse, plan with { Recovery = Ann.PublicKey }),
            (BadQuorum, plan with { Guardians = TwoOfThree with { Quorum = 0 } }),
            (BadQuorum, plan with { Guardians = TwoOfThree with { Quorum = 4 } }),
            ("Guardian: bad security period", plan with { Policy = DefaultPolicy with { SecurityPeriod = default } }),
        ];
        foreach (var (error, bad) in cases)
            Assert.Equal(error, await ErrorOfAsync(() => OpenAsync(bad)));
    }

    [Theory, OnBothChains]
    public async Task Bad_keys_and_guardians_are_neither_set_nor_proposed(ChainKind kind)
    {
        await OpenAsync(kind);
        await AllRefusedAsync(
            (BadKey, new NewOwnerKey(default)),
            (BadKey, new NewOwnerKey(OffCurve)),
            (BadKey, new NewRecoveryKey(OffCurve)),
            (KeyInUse, new NewOwnerKey(Recovery.PublicKey)),
            (KeyInUse, new NewOwnerKey(Ann.PublicKey)),
            (KeyInUse, new NewRecoveryKey(Owner.PublicKey)),
            (KeyInUse, new NewRecoveryKey(Ann.PublicKey)),
            (KeyInUse, new NewGuardians(GuardianSet.Of(1, Owner.PublicKey))),
            (KeyInUse, new NewGuardians(GuardianSet.Of(1, Recovery.PublicKey))),
            (BadKey, new NewGuardians(GuardianSet.Of(1, PublicKey.Zero))),
            (BadQuorum, new NewGuardians(TwoOfThree with { Quorum = 0 })),
            (BadQuorum, new NewGuardians(TwoOfThree with { Quorum = 4 })),
            (BadQuorum, new NewGuardians(new(1, []))),
            ("Guardian: keys must ascend", new NewGuardians(GuardianSet.Of(2, Ann.PublicKey, Ann.PublicKey))),
            (TooLong, new NewGuardians(GuardianSet.Of(1, Many.Select(key => key.PublicKey)))),
            (NotAnAccount, new NewCode(0u))
        );
    }

    [Theory, OnBothChains]
    public async Task A_policy_out_of_bounds_is_neither_set_nor_proposed(ChainKind kind)
    {
        await OpenAsync(kind);
        (string Error, Policy Policy)[] cases =
        [
            ("bad window", DefaultPolicy with { Window = default }),
            ("bad window", DefaultPolicy with { Window = 6 * Hour }),
            ("bad window", DefaultPolicy with { Window = 30 * Day + 4 * Hour }),
            ("bad security period", DefaultPolicy with { SecurityPeriod = Hour - Second }),
            ("bad security period", DefaultPolicy with { SecurityPeriod = 30 * Day + Second }),
            ("bad fee budget", DefaultPolicy with { FeeBudget = 1u }),
            ("bad fee budget", DefaultPolicy with { FeeBudget = TestChain.Tokens(1_000_000) + Policy.FeeUnit }),
            ("bad alert threshold", DefaultPolicy with { AlertShare = 0 }),
            ("bad alert threshold", DefaultPolicy with { DrainShare = Cap.Whole + 1 }),
            ("bad cap", DefaultPolicy with { Caps = [DefaultPolicy.Caps[0], DefaultPolicy.Caps[0]] }),
            ("bad cap", DefaultPolicy with { Caps = [Cap.OfAmount(default, 1u)] }),
            ("bad cap", DefaultPolicy with { Caps = [Cap.OfAmount(Me, 1u)] }),
            ("bad cap", DefaultPolicy with { Caps = [Cap.OfAmount(Coin.Address, Cap.MaxAmount + 1u)] }),
            ("bad cap", DefaultPolicy with { Caps = [Cap.OfShare(Coin.Address, Cap.Whole + 1)] }),
            ("list is too long", DefaultPolicy with { Caps = CapsOf(17) }),
            ("list is too long", DefaultPolicy with { AnswerKeys = new Felt[33] }),
        ];
        await AllRefusedAsync([.. cases.Select(bad => ("Guardian: " + bad.Error, new NewPolicy(bad.Policy)))]);
    }

    [Theory, OnBothChains]
    public async Task The_largest_account_deploys_within_validations_steps_and_all_its_guardians_vote(ChainKind kind)
    {
        await UseAsync(kind);
        var largest = new Policy(CapsOf(16))
        {
            Window = 30 * Day,
            SecurityPeriod = 30 * Day,
            FeeBudget = TestChain.Tokens(1_000_000),
            AnswerKeys = [.. Enumerable.Range(1, 32).Select(i => (Felt)(uint)i)],
        };
        var guardians = GuardianSet.Of(16, Many[..16].Select(key => key.PublicKey));
        var deploy = (Plan(largest) with { Guardians = guardians }).ToTransaction();
        await Chain.Dev.MintAsync(deploy.Account, TestChain.Tokens(10));
        (
            await new SendingAccount(Chain.Client, deploy.Account, Owner).DeployAsync(
                deploy.ClassHash,
                deploy.Salt,
                deploy.ConstructorCalldata
            )
        ).EnsureSucceeded();

        var account = new AccountContract(Chain.Client, deploy.Account);
        var rotate = Ballot.For(await account.GetStateAsync(), new Rotate());
        Assert.Equal("Guardian: needs the quorum", await ErrorOfAsync(() => RelayAsync(Signed(rotate, Many[..15]))));
        await RelayAsync(Signed(rotate, Many[..16]));
        var state = await account.GetStateAsync();
        Assert.True(state.IsRotated);
        Assert.Equal(Calldata.Of(largest), Calldata.Of(state.Policy));
    }

    [Theory, OnBothChains]
    public async Task An_upgrade_takes_only_an_account_class_and_keeps_the_state(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Pay(100u));
        var token = await Chain.DeclareAsync("token");
        await RefusedAsync(NotAnAccount, () => VoteAsync(new MakeChange(new NewCode(token)), Owner, Recovery));
        await VoteAsync(new MakeChange(new NewCode(AccountClass.Second.Hash)), Owner, Recovery);
        Assert.Equal(1ul, (await StateAsync()).Epoch);
        await RefusedAsync(OverCap, () => SpendAsync(Pay(1u)));
    }

    private static Cap[] CapsOf(int count) =>
        [.. Enumerable.Range(1, count).Select(i => Cap.OfAmount(new((uint)i), Cap.MaxAmount))];

    private async Task AllRefusedAsync(params (string Error, Change Change)[] cases)
    {
        var state = await StateAsync();
        foreach (var (error, change) in cases)
        {
            foreach (var action in new AccountAction[] { new MakeChange(change), new Propose(Party.Owner, change) })
            {
                var call = Signed(Ballot.For(state, action), Owner, Recovery);
                Assert.Equal((action, error), (action, await ErrorOfAsync(() => Chain.Client.CallAsync(call))));
            }
        }
    }
}
