namespace Guardian.Contract.Tests.Actions;

public sealed class RotationTests(SharedChains chains) : AccountTest(chains)
{
    private const string Displaced = "Guardian: owner was displaced";

    [Theory, OnBothChains]
    public async Task A_rotation_locks_the_thief_out_and_the_user_gets_the_account_back(ChainKind kind)
    {
        await OpenAsync(kind);
        await SpendAsync(Pay(100u));
        await VoteAsync(new Rotate(), Ann, Bob);
        await RefusedAsync(BadSignature, () => SpendAsync(Odd.Transfer(Stranger, 1u)));
        await RefusedAsync(IsFrozen, () => SpendAsync(Recovery, Odd.Transfer(Stranger, 1u)));
        await VoteAsync(new MakeChange(ToFresh), Recovery, Ann, Bob);
        await RefusedAsync("Guardian: unknown key", () => VoteAsync(new Freeze(), Owner));
        await RefusedAsync(BadSignature, () => SpendAsync(Recovery, Odd.Transfer(Stranger, 1u)));
        await SpendAsync(Fresh, Odd.Transfer(Stranger, 1u));
        await HoldsAsync(coin: 900, odd: 999);
    }

    [Theory, OnBothChains]
    public async Task A_rotation_needs_a_recovery_key(ChainKind kind)
    {
        await OpenAsync(kind, recoveryKey: false);
        await RefusedAsync("Guardian: no recovery key", () => VoteAsync(new Rotate(), Ann, Bob));
    }

    [Theory, OnBothChains]
    public async Task The_displaced_key_can_do_nothing_alone(ChainKind kind)
    {
        await OpenAsync(kind);
        await VoteAsync(new Rotate(), Ann, Bob);
        var escape = await ProposeAsync(Party.Recovery, ToFresh);
        await RefusedAsync(Displaced, () => VoteAsync(new Freeze(), Owner));
        await RefusedAsync(Displaced, () => ProposeAsync(Party.Owner, ToThief));
        await RefusedAsync(Displaced, () => ProposeAsync(Party.Owner, ThiefAsGuardian));
        await RefusedAsync("Guardian: cannot cancel this", () =>
            VoteAsync(new CancelProposal(Party.Recovery, escape.Id), Owner)
        );
    }

    [Theory, OnBothChains(true), OnBothChains(false)]
    public async Task A_thiefs_escape_or_other_proposal_does_not_outlive_the_rotation(ChainKind kind, bool escape)
    {
        await OpenAsync(kind);
        var proposal = await ProposeAsync(Party.Owner, escape ? ToThief : ThiefAsGuardian);
        await VoteAsync(new Rotate(), Ann, Bob);
        await AtAsync(proposal.ReadyAt);
        await RefusedAsync(NoProposal, () => CompleteAsync(proposal));
    }

    [Theory, OnBothChains]
    public async Task A_dishonest_quorum_cannot_rotate_the_recovery_keys_veto_away(ChainKind kind)
    {
        await OpenAsync(kind);
        await VoteAsync(new Rotate(), Ann, Bob);
        await RefusedAsync("Guardian: already rotated", () => VoteAsync(new Rotate(), Ann, Bob));
        PrivateKey[][] vetoes =
        [
            [Recovery],
            [Owner, Cy],
        ];
        foreach (var veto in vetoes)
        {
            var escape = await ProposeAsync(Party.Quorum, ToThief);
            await VoteAsync(new CancelProposal(Party.Quorum, escape.Id), veto);
            await AtAsync(escape.ReadyAt);
            await RefusedAsync(NoProposal, () => CompleteAsync(escape));
        }
    }

    [Theory, OnBothChains]
    public async Task The_users_two_keys_undo_a_false_alarm(ChainKind kind)
    {
        await OpenAsync(kind);
        await VoteAsync(new Rotate(), Ann, Bob);
        await VoteAsync(new MakeChange(new NewOwnerKey(Owner.PublicKey)), Owner, Recovery);
        await SpendAsync(Pay(1u));
        await HoldsAsync(coin: 999);
    }

    [Theory, OnBothChains]
    public async Task While_rotated_the_recovery_key_can_be_replaced_but_not_removed(ChainKind kind)
    {
        await OpenAsync(kind);
        await VoteAsync(new Rotate(), Ann, Bob);
        await RefusedAsync("Guardian: set an owner first", () =>
            VoteAsync(new MakeChange(new NewRecoveryKey(default)), Owner, Recovery)
        );
        await VoteAsync(new MakeChange(new NewRecoveryKey(Fresh.PublicKey)), Owner, Recovery);
        Assert.Equal(Fresh.PublicKey, (await StateAsync()).Signer);
    }
}
