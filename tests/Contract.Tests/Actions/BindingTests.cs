using Guardian.Starknet.Accounts;
using static Guardian.Protocol.Contract.AccountEvent;

namespace Guardian.Contract.Tests.Actions;

/// <summary>Each action once, through the binding: its call, its events, and the state that is read back.</summary>
public sealed class BindingTests(SharedChains chains) : AccountTest(chains)
{
    private Policy Unusual =>
        new([new(Contracts.Odd, 1234, 77u), Cap.OfShare(Contracts.Coin, Cap.Whole)])
        {
            Window = 8 * Hour,
            SecurityPeriod = 5 * Hour,
            FeeBudget = TestChain.Tokens(7),
            AllowPermits = true,
            AnswerKeys = [11u, 12u],
            AlertShare = 1,
            DrainShare = 2,
            ActOnSilence = false,
        };

    [Theory, OnBothChains]
    public async Task An_account_deploys_itself_and_reads_back_as_planned(ChainKind kind)
    {
        await UseAsync(kind);
        var deploy = Plan(Unusual).ToTransaction();
        await Chain.Dev.MintAsync(deploy.Account, TestChain.Tokens(10));
        var sender = new SendingAccount(Chain.Client, deploy.Account, Owner);
        (await sender.DeployAsync(deploy.ClassHash, deploy.Salt, deploy.ConstructorCalldata)).EnsureSucceeded();

        var state = await new AccountContract(Chain.Client, deploy.Account).GetStateAsync();
        Assert.Equal(
            (Owner.PublicKey, Recovery.PublicKey, Owner.PublicKey),
            (state.Owner, state.Recovery, state.Signer)
        );
        Assert.Equal(Calldata.Of(TwoOfThree), Calldata.Of(state.Guardians));
        Assert.Equal(Calldata.Of(Unusual), Calldata.Of(state.Policy));
        Assert.Equal(
            (ChainIds.Sepolia, 0ul, false, 0),
            (state.ChainId, state.Epoch, state.IsFrozen, state.Proposals.Count)
        );
        Assert.InRange(state.Now, Start, Start + Hour);
    }

    [Theory, OnBothChains]
    public async Task A_spend_shows_in_its_event_and_in_the_headroom(ChainKind kind)
    {
        await OpenAsync(kind);
        Assert.Equal([new Spent(Coin.Address, 30u)], EventsOf(await SpendAsync(Pay(30u)), Me));
        Assert.Equal(
            new Headroom(Coin.Address, 970u, 100u, 30u, Start + Day + Hour, 0u, null),
            await Account.GetHeadroomAsync(Coin.Address)
        );
    }

    [Theory, OnBothChains]
    public async Task Freezing_revoking_and_unfreezing_emit_their_events(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Coin.Approve(Puppet, 5u));
        await AtAsync(Start + Hour);
        Assert.Equal([new Frozen(Start + Hour + Period)], await CarryAsync(new Freeze(), Cy));
        Assert.Equal(Start + Hour + Period, (await StateAsync()).FrozenUntil);
        Assert.Equal(
            [new AllowanceRevoked(Coin.Address, Puppet)],
            EventsOf(await RelayAsync(Account.Revoke(Coin.Address, Puppet)), Me)
        );
        Assert.Equal([new Unfrozen()], await CarryAsync(new Unfreeze(), Owner, Recovery));
    }

    [Theory, OnBothChains]
    public async Task A_rotation_names_both_keys_and_starts_an_epoch(ChainKind kind)
    {
        await OpenAsync(kind);
        await AtAsync(Start + Hour);
        Assert.Equal(
            [
                new Rotated(Owner.PublicKey, Recovery.PublicKey),
                new EpochStarted(1, Recovery.PublicKey),
                new Frozen(Start + Hour + Period),
            ],
            await CarryAsync(new Rotate(), Ann, Bob)
        );
        Assert.Equal([Recovery.PublicKey.Value], await Chain.Client.CallAsync(Call.Of(Me, "get_signer_public_key")));
    }

    [Theory, OnBothChains]
    public async Task A_grant_shows_in_its_event_and_in_the_headroom(ChainKind kind)
    {
        await OpenAsync(kind);
        Assert.Equal(
            [new Granted(Coin.Address, 50u, Start + Hour)],
            await CarryAsync(new Grant(Coin.Address, 50u, Start + Hour), Ann, Bob)
        );
        Assert.Equal(
            new Headroom(Coin.Address, 1000u, 100u, 0u, null, 50u, Start + Hour),
            await Account.GetHeadroomAsync(Coin.Address)
        );
    }

    [Theory, OnBothChains]
    public async Task Two_parties_run_exact_calls_past_the_cap_and_a_freeze(ChainKind kind)
    {
        await OpenAsync(kind);
        await VoteAsync(new Freeze(), Ann);
        Assert.Empty(await CarryAsync(new RunCalls([Pay(900u), Odd.Transfer(Stranger, 1000u)]), Owner, Recovery));
        await HoldsAsync(coin: 100, odd: 0);
        Assert.Equal(0u, (await Account.GetHeadroomAsync(Coin.Address)).Spent);
    }

    [Theory]
    [OnBothChains(0), OnBothChains(1), OnBothChains(2), OnBothChains(3), OnBothChains(4)]
    public async Task Two_parties_make_each_change_at_once(ChainKind kind, int variant)
    {
        await OpenAsync(kind);
        var change = await ChangeAsync(variant);
        var events = await CarryAsync(new MakeChange(change), Recovery, Ann, Bob);
        AssertSame(change, Assert.IsType<Changed>(events[0]).Change);
        Assert.Equal([new EpochStarted(1, variant == 0 ? Fresh.PublicKey : Owner.PublicKey)], events[1..]);
        await AssertInForceAsync(change);
    }

    [Theory]
    [OnBothChains(0), OnBothChains(1), OnBothChains(2), OnBothChains(3), OnBothChains(4)]
    public async Task The_owner_proposes_cancels_and_completes_each_change(ChainKind kind, int variant)
    {
        await OpenAsync(kind);
        var change = await ChangeAsync(variant);
        await AtAsync(Start + Hour);
        var proposed = Assert.IsType<Proposed>(
            Assert.Single(await CarryAsync(new Propose(Party.Owner, change), Owner))
        );
        var stored = Assert.Single((await StateAsync()).Proposals);
        Assert.Equal((stored.Id, Party.Owner, Start + Hour + Period), (proposed.Id, proposed.Party, proposed.ReadyAt));
        Assert.Equal(
            (Party.Owner, proposed.ReadyAt, proposed.ReadyAt + Period),
            (stored.Party, stored.ReadyAt, stored.ExpiresAt)
        );
        AssertSame(change, proposed.Change);
        AssertSame(change, stored.Change);
        Assert.Equal(
            [new Canceled(stored.Id, Party.Owner)],
            await CarryAsync(new CancelProposal(Party.Owner, stored.Id), Owner)
        );

        var again = await ProposeAsync(Party.Owner, change);
        await AtAsync(again.ReadyAt);
        var events = EventsOf(await CompleteAsync(again), Me);
        Assert.Equal(again.Id, Assert.Single(events.OfType<Changed>()).Id);
        Assert.Equal(
            variant == 0 ? [new(again.Id, Party.Owner, Fresh.PublicKey)] : [],
            events.OfType<SignerEscaped>().ToArray()
        );
        await AssertInForceAsync(change);
    }

    private static void AssertSame(Change expected, Change actual)
    {
        Assert.IsType(expected.GetType(), actual);
        Assert.Equal(Calldata.Of(expected).Value, Calldata.Of(actual).Value);
    }

    private async Task<Change> ChangeAsync(int variant) =>
        variant switch
        {
            0 => ToFresh,
            1 => new NewRecoveryKey(Fresh.PublicKey),
            2 => new NewGuardians(GuardianSet.Of(1, Cy.PublicKey, Fresh.PublicKey)),
            3 => new NewPolicy(Unusual),
            _ => new NewCode(await Chain.DeclareAsync("simple_account")),
        };

    private async Task AssertInForceAsync(Change change) =>
        AssertSame(
            change,
            change switch
            {
                NewOwnerKey => new NewOwnerKey((await StateAsync()).Owner),
                NewRecoveryKey => new NewRecoveryKey((await StateAsync()).Recovery),
                NewGuardians => new NewGuardians((await StateAsync()).Guardians),
                NewPolicy => new NewPolicy((await StateAsync()).Policy),
                _ => new NewCode(await Chain.Client.GetClassHashAtAsync(Me)),
            }
        );

    /// <summary>Carries an action out, and returns the events after the one that names its voters.</summary>
    private async Task<AccountEvent[]> CarryAsync(AccountAction action, params PrivateKey[] voters)
    {
        var ballot = await BallotAsync(action);
        Assert.False(await Account.IsUsedAsync(ballot.Hash()));
        var events = EventsOf(await RelayAsync(Signed(ballot, voters)), Me);
        var authorized = Assert.IsType<Authorized>(events[0]);
        Assert.Equal(ballot.Hash(), authorized.Hash);
        Assert.Equal(voters.Select(key => key.PublicKey).Order(), authorized.Signers);
        if (action is not MakeChange { Change: NewCode })
            Assert.True(await Account.IsUsedAsync(ballot.Hash()));
        return events[1..];
    }
}
