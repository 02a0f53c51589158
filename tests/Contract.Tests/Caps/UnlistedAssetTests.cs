using Guardian.Starknet.Hashing;

namespace Guardian.Contract.Tests.Caps;

/// <summary>NFTs, and tokens that have no cap.</summary>
public sealed class UnlistedAssetTests(SharedChains chains) : AccountTest(chains)
{
    private const string Unlisted = "Guardian: token is not listed";

    [Theory, OnBothChains]
    public async Task No_standard_call_moves_or_promises_an_unlisted_asset(ChainKind kind)
    {
        await OpenAsync(kind, usual => usual with { Caps = [] });
        string[] entryPoints =
        [
            "transfer",
            "approve",
            "increase_allowance",
            "increaseAllowance",
            "transfer_from",
            "transferFrom",
            "safe_transfer_from",
            "safeTransferFrom",
            "safe_batch_transfer_from",
            "safeBatchTransferFrom",
            "set_approval_for_all",
            "setApprovalForAll",
        ];
        foreach (var entryPoint in entryPoints)
        {
            await RefusedAsync(Unlisted, () =>
                SpendAsync(new Call(Coin.Address, Keccak.Selector(entryPoint), [Stranger, 1u, 0u]))
            );
        }
    }

    [Theory, OnBothChains]
    public async Task A_policy_can_allow_unlisted_tokens_and_its_caps_still_hold(ChainKind kind)
    {
        await OpenAsync(kind, usual => usual with { Caps = [Cap.OfAmount(Odd.Address, 100u)], AllowUnlisted = true });
        await SpendAsync(Pay(1000u));
        await RefusedAsync(OverCap, () => SpendAsync(Odd.Transfer(Stranger, 101u)));
        await HoldsAsync(coin: 0);
    }

    [Theory, OnBothChains]
    public async Task A_token_that_the_policy_drops_is_unlisted(ChainKind kind)
    {
        await OpenAsync(kind);
        await VoteAsync(
            new MakeChange(new NewPolicy(DefaultPolicy with { Caps = [DefaultPolicy.Caps[1]] })),
            Owner,
            Recovery
        );
        await RefusedAsync(Unlisted, () => SpendAsync(Pay(1u)));
    }

    [Theory, OnBothChains]
    public async Task The_account_receives_an_nft_and_only_two_parties_send_it_on(ChainKind kind)
    {
        await OpenAsync(kind);
        var nft = await MintNumberZeroAsync();
        var send = Call.Of(nft, "transfer_from", Me, Stranger, 0u, 0u);
        await RefusedAsync(Unlisted, () => SpendAsync(send));
        Assert.Equal([Me.Value], await Chain.Client.CallAsync(Call.Of(nft, "owner_of", 0u, 0u)));
        await VoteAsync(new RunCalls([send]), Owner, Ann, Bob);
        Assert.Equal([Stranger.Value], await Chain.Client.CallAsync(Call.Of(nft, "owner_of", 0u, 0u)));
    }

    [Theory, OnBothChains]
    public async Task A_revocation_does_not_give_away_nft_number_zero_even_if_it_is_listed(ChainKind kind)
    {
        await OpenAsync(kind);
        var nft = await MintNumberZeroAsync();
        await VoteAsync(new Freeze(), Ann);
        await RefusedAsync("Guardian: token is not guarded", () => RelayAsync(Account.Revoke(nft, Stranger)));
        await VoteAsync(
            new MakeChange(new NewPolicy(DefaultPolicy with { Caps = [Cap.OfAmount(nft, 0u)] })),
            Owner,
            Recovery
        );
        await RefusedAsync("Guardian: no such allowance", () => RelayAsync(Account.Revoke(nft, Stranger)));
        Assert.Equal([Felt.Zero], await Chain.Client.CallAsync(Call.Of(nft, "get_approved", 0u, 0u)));
    }

    private async Task<Address> MintNumberZeroAsync()
    {
        var nft = await Chain.DeployAsync("nft");
        await RelayAsync(Call.Of(nft, "safe_mint", Me, 0u, 0u));
        return nft;
    }
}
