namespace Guardian.Contract.Tests.Actions;

/// <summary>Escapes, and the other changes that take a security period.</summary>
public sealed class ProposalTests(SharedChains chains) : AccountTest(chains)
{
    private const string NotReady = "Guardian: proposal is not ready";
    private const string Expired = "Guardian: proposal expired";

    [Theory, OnBothChains(Party.Owner), OnBothChains(Party.Recovery), OnBothChains(Party.Quorum)]
    public async Task An_escape_completes_after_the_period_and_not_a_second_early(ChainKind kind, Party party)
    {
        await OpenAsync(kind);
        await AtAsync(Start + Hour);
        var escape = await ProposeAsync(party, ToFresh);
        Assert.Equal(
            [Calldata.Of(Start + Hour + Period)],
            await Chain.Client.CallAsync(Call.Of(Me, "get_signer_escape_activation_date"))
        );
        await AtAsync(Start + Hour + Period - Second);
        await RefusedAsync(NotReady, () => CompleteAsync(escape));
        await AtAsync(Start + Hour + Period);
        await CompleteAsync(escape);
        await RefusedAsync(NoProposal, () => CompleteAsync(escape));
        await RefusedAsync(BadSignature, () => SpendAsync(Pay(1u)));
        await SpendAsync(Fresh, Pay(1u));
    }

    [Theory, OnBothChains]
    public async Task A_proposal_expires_one_period_after_it_is_ready(ChainKind kind)
    {
        await OpenAsync(kind);
        var escape = await ProposeAsync(Party.Quorum, ToThief);
        await AtAsync(escape.ReadyAt + Period);
        await RefusedAsync(Expired, () => CompleteAsync(escape));
        var state = await StateAsync();
        Assert.Equal((Owner.PublicKey, false, 0), (state.Signer, state.IsFrozen, state.Proposals.Count));
    }

    [Theory, OnBothChains]
    public async Task An_escape_completes_only_to_the_key_that_it_named(ChainKind kind)
    {
        await OpenAsync(kind);
        var escape = await ProposeAsync(Party.Recovery, ToFresh);
        await AtAsync(escape.ReadyAt);
        var thiefs = await ProposeAsync(Party.Owner, ToThief);
        await RefusedAsync(NotReady, () => CompleteAsync(thiefs));
        await CompleteAsync(escape);
        await AtAsync(thiefs.ReadyAt);
        await RefusedAsync(NoProposal, () => CompleteAsync(thiefs));
        Assert.Equal(Fresh.PublicKey, (await StateAsync()).Owner);
    }

    [Theory, OnBothChains]
    public async Task Naming_another_key_starts_the_period_again(ChainKind kind)
    {
        await OpenAsync(kind);
        var harmless = await ProposeAsync(Party.Quorum, ToFresh);
        await AtAsync(harmless.ReadyAt);
        var swapped = await ProposeAsync(Party.Quorum, ToThief);
        await RefusedAsync(NotReady, () => CompleteAsync(swapped));
    }

    [Theory, OnBothChains(1), OnBothChains(720)]
    public async Task A_change_of_period_neither_hastens_nor_revives_an_escape(ChainKind kind, int hours)
    {
        await OpenAsync(kind);
        var escape = await ProposeAsync(Party.Quorum, ToThief);
        await AtAsync(hours == 1 ? Start + Hour : escape.ExpiresAt);
        await VoteAsync(
            new MakeChange(new NewPolicy(DefaultPolicy with { SecurityPeriod = hours * Hour })),
            Owner,
            Recovery
        );
        await AtAsync(Start + 1.5 * hours * Hour);
        await RefusedAsync(NoProposal, () => CompleteAsync(escape));
    }

    [Theory, OnBothChains]
    public async Task A_cancellation_names_its_proposal(ChainKind kind)
    {
        await OpenAsync(kind);
        var first = await ProposeAsync(Party.Owner, ToThief);
        var second = await ProposeAsync(Party.Owner, ToFresh);
        await RefusedAsync(NoProposal, () => VoteAsync(new CancelProposal(Party.Owner, first.Id), Recovery));
        await RefusedAsync(NoProposal, () => VoteAsync(new CancelProposal(Party.Recovery, second.Id), Recovery));
    }

    [Theory, OnBothChains]
    public async Task The_well_known_escape_names_act_on_escapes_only(ChainKind kind)
    {
        await OpenAsync(kind);
        async Task CancelEscapeAsync(Proposal proposal)
        {
            var cancel = Signed(await BallotAsync(new CancelProposal(proposal.Party, proposal.Id)), Recovery);
            await RelayAsync(Call.Of(Me, "cancel_escape", cancel.Calldata));
        }

        var change = await ProposeAsync(Party.Owner, ThiefAsGuardian);
        await AtAsync(change.ReadyAt);
        await RefusedAsync(NoProposal, () => RelayAsync(Call.Of(Me, "escape_signer", Calldata.Of(Party.Owner))));
        await RefusedAsync(NoProposal, () => CancelEscapeAsync(change));
        await CancelEscapeAsync(await ProposeAsync(Party.Owner, ToThief));
        Assert.Empty((await StateAsync()).Proposals);
    }

    [Theory, OnBothChains]
    public async Task With_every_guardian_gone_the_recovery_key_regains_everything_by_its_escape(ChainKind kind)
    {
        await OpenAsync(kind);
        var escape = await ProposeAsync(Party.Recovery, ToFresh);
        await AtAsync(escape.ReadyAt);
        await CompleteAsync(escape);
        await VoteAsync(new RunCalls([Pay(1000u)]), Fresh, Recovery);
        await HoldsAsync(coin: 0);
    }

    [Theory, OnBothChains]
    public async Task With_every_guardian_gone_the_owner_alone_regains_everything_in_one_period(ChainKind kind)
    {
        await OpenAsync(kind, recoveryKey: false);
        await VoteAsync(new Freeze(), Ann);
        var change = await ProposeAsync(Party.Owner, new NewRecoveryKey(Fresh.PublicKey));
        await AtAsync(change.ReadyAt);
        await CompleteAsync(change);
        await VoteAsync(new RunCalls([Pay(1000u)]), Owner, Fresh);
        await HoldsAsync(coin: 0);
    }
}
