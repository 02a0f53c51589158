namespace Guardian.Contract.Tests.Actions;

/// <summary>The slow way back, for a user who has lost the recovery key after a rotation, and the guardians too.</summary>
public sealed class DisplacedKeyTests(SharedChains chains) : AccountTest(chains)
{
    private const string Displaced = "Guardian: owner was displaced";

    [Theory, OnBothChains]
    public async Task A_displaced_key_proposes_an_owner_key_and_nothing_else_after_ten_idle_periods(ChainKind kind)
    {
        var from = await RotateAsync(kind);
        Assert.Equal(Start + 10 * Period, from);
        await AtAsync(from - Second);
        await RefusedAsync(Displaced, () => ProposeAsync(Party.Owner, ToFresh));
        await AtAsync(from);
        await RefusedAsync(Displaced, () => ProposeAsync(Party.Owner, ThiefAsGuardian));
        await RefusedAsync(Displaced, () => VoteAsync(new Freeze(), Owner));
        Assert.True(Authority.IsMet(await StateAsync(), new Propose(Party.Owner, ToFresh), [Owner.PublicKey]));
        var proposal = await ProposeAsync(Party.Owner, ToFresh);
        await RefusedAsync("Guardian: proposal is not ready", () => CompleteAsync(proposal));
        await AtAsync(proposal.ReadyAt);
        await CompleteAsync(proposal);
        await SpendAsync(Fresh, Pay(1u));
    }

    [Theory]
    [OnBothChains("spend"), OnBothChains("outside"), OnBothChains("freeze"), OnBothChains("cancel")]
    public async Task Anything_that_another_key_does_cancels_it_and_starts_the_wait_again(ChainKind kind, string act)
    {
        await AtAsync(await RotateAsync(kind));
        var proposal = await ProposeAsync(Party.Owner, ToThief);
        await (
            act switch
            {
                "spend" => SpendAsync(Recovery, Pay(1u)),
                "outside" => RelayAsync(Signed(Outside(Pay(1u)), Recovery)),
                "freeze" => VoteAsync(new Freeze(), Cy),
                _ => VoteAsync(new CancelProposal(Party.Owner, proposal.Id), Recovery),
            }
        );
        Assert.Empty((await StateAsync()).Proposals);
        await AtAsync(proposal.ReadyAt);
        await RefusedAsync(NoProposal, () => CompleteAsync(proposal));
        await RefusedAsync(Displaced, () => ProposeAsync(Party.Owner, ToThief));
    }

    [Theory, OnBothChains]
    public async Task Its_proposal_lengthens_no_freeze(ChainKind kind)
    {
        // Only a period that was shortened since lets a freeze outlast ten of them.
        await RotateAsync(kind);
        await VoteAsync(new MakeChange(new NewPolicy(DefaultPolicy with { SecurityPeriod = Hour })), Owner, Recovery);
        await AtAsync(Start + Period - Hour);
        await ProposeAsync(Party.Owner, ToThief);
        Assert.Equal(Start + Period, (await StateAsync()).FrozenUntil);
    }

    private async Task<DateTimeOffset> RotateAsync(ChainKind kind)
    {
        await OpenAsync(kind);
        Assert.Null((await StateAsync()).DisplacedMayProposeAt);
        await AtAsync(Start);
        await VoteAsync(new Rotate(), Ann, Bob);
        return (await StateAsync()).DisplacedMayProposeAt!.Value;
    }
}
