namespace Guardian.Contract.Tests.Standards;

/// <summary><c>is_valid_signature</c>, and the permits that rest on it.</summary>
public sealed class MessageSignatureTests(SharedChains chains) : AccountTest(chains)
{
    private const string BadPermit = "Odd: bad permit";

    // The odd token's permit is a signature on its amount.
    private static readonly Felt Hash = 900u;

    [Theory, OnBothChains]
    public async Task The_signer_alone_cannot_permit_past_the_cap(ChainKind kind)
    {
        await OpenAsync(kind);
        await RefusedAsync(BadPermit, () => PermitAsync(Owner.SignTransaction(Hash)));
        await RefusedAsync(BadPermit, async () => await PermitAsync(await WrappedAsync(Hash, Owner)));
    }

    [Theory, OnBothChains]
    public async Task The_signer_alone_signs_where_the_policy_says_so(ChainKind kind)
    {
        await OpenAsync(kind, usual => usual with { AllowPermits = true });
        await RefusedAsync(BadPermit, () => PermitAsync(Recovery.SignTransaction(Hash)));
        await PermitAsync(Owner.SignTransaction(Hash));
        await HoldsAsync(odd: 100);
    }

    [Theory, OnBothChains("is_valid_signature"), OnBothChains("isValidSignature")]
    public async Task A_login_is_valid_off_chain_where_the_policy_allows_it_and_never_as_a_permit(
        ChainKind kind,
        string entryPoint
    )
    {
        await OpenAsync(kind);
        Assert.False(await LogsInAsync(Owner));
        await VoteAsync(new MakeChange(new NewPolicy(DefaultPolicy with { AllowLogins = true })), Owner, Recovery);
        Assert.Equal((true, false), (await LogsInAsync(Owner), await LogsInAsync(Recovery)));
        await RefusedAsync(BadPermit, () => PermitAsync(Owner.SignTransaction(Hash)));
        await VoteAsync(new Freeze(), Ann);
        Assert.False(await LogsInAsync(Owner));

        async Task<bool> LogsInAsync(PrivateKey key) =>
            (await Chain.Client.CallAsync(Call.Of(Me, entryPoint, [Hash, 2u, .. key.SignTransaction(Hash)])))[0]
            == Felt.FromShortString("VALID");
    }

    [Theory, OnBothChains]
    public async Task Two_parties_sign_the_action_that_wraps_the_hash_and_never_the_bare_hash(ChainKind kind)
    {
        await OpenAsync(kind);
        var ballot = await BallotAsync(new SignMessage(Hash));
        var bare = ballot.ToMessageSignature(
            new[] { Owner, Recovery }.Select(key => new Vote(key.PublicKey, key.Sign(Hash)))
        );
        await RefusedAsync(BadPermit, () => PermitAsync(bare));
        await RefusedAsync(BadPermit, async () => await PermitAsync(await WrappedAsync(Hash + 1u, Owner, Recovery)));
        await RefusedAsync(BadPermit, async () =>
            await PermitAsync([.. await WrappedAsync(Hash, Owner, Recovery), 0u])
        );
        await PermitAsync(await WrappedAsync(Hash, Owner, Recovery));
        await HoldsAsync(odd: 100);
    }

    [Theory, OnBothChains]
    public async Task A_message_signature_ends_with_a_freeze_its_expiry_and_its_epoch(ChainKind kind)
    {
        await OpenAsync(kind, usual => usual with { AllowPermits = true });
        var wrapped = await WrappedAsync(Hash, Owner, Recovery);
        await VoteAsync(new Freeze(), Ann);
        await RefusedAsync(BadPermit, () => PermitAsync(wrapped));
        await RefusedAsync(BadPermit, () => PermitAsync(Owner.SignTransaction(Hash)));
        await WaitAsync(31 * Day);
        await RefusedAsync(BadPermit, () => PermitAsync(wrapped));

        wrapped = await WrappedAsync(Hash, Owner, Recovery);
        await VoteAsync(new MakeChange(new NewPolicy(DefaultPolicy)), Owner, Recovery);
        await RefusedAsync(BadPermit, () => PermitAsync(wrapped));
    }

    [Theory, OnBothChains]
    public async Task A_message_signature_does_not_pass_as_a_vote(ChainKind kind)
    {
        await OpenAsync(kind);
        var theft = await BallotAsync(new RunCalls([Pay(1000u)]));
        var message = theft with { Action = new SignMessage(theft.Hash()) };
        await RefusedAsync(BadVote, () =>
            RelayAsync(theft.ToCall(theft.Sign(Owner), message.Sign(Ann), message.Sign(Bob)))
        );
    }

    private async Task<IReadOnlyList<Felt>> WrappedAsync(Felt hash, params PrivateKey[] keys)
    {
        var ballot = await BallotAsync(new SignMessage(hash));
        return ballot.ToMessageSignature(keys.Select(ballot.Sign));
    }

    private async Task PermitAsync(IReadOnlyList<Felt> signature) =>
        await RelayAsync(
            Call.Of(Odd.Address, "permit", [Me, Puppet, Hash, (uint)signature.Count, .. signature]),
            Play(Pull(Odd, 900u))
        );
}
