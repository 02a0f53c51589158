using Guardian.Protocol.Tokens;

namespace Guardian.Contract.Tests.Fixtures;

/// <summary>
/// A test whose policy lists its calls. Of the account's 1,000 coins, 600 are liquid, 200 in a vault and 200 staked. It
/// also holds 1,000 of a token that has no cap.
/// </summary>
public abstract class PortfolioTest(SharedChains chains) : AccountTest(chains)
{
    private Protocols? protocols;

    private protected Protocols Apps =>
        protocols ?? throw new InvalidOperationException("A test starts with InvestAsync.");

    private protected Erc20 Shares => new(Chain.Client, Apps.Vault);

    protected Policy ListingPolicy =>
        DefaultPolicy with
        {
            Calls =
            [
                ListedCall.Of(Apps.Vault, "deposit", 2),
                ListedCall.Of(Apps.Vault, "redeem", 2),
                ListedCall.Of(Apps.Pool, "stake", 0),
                ListedCall.Of(Apps.Pool, "unstake"),
                ListedCall.Of(Apps.Exchange, "swap"),
                ListedCall.Of(Apps.Exchange, "place_order"),
                ListedCall.Of(Apps.Subscription, "place_order"),
                ListedCall.Of(Apps.Bridge, "initiate_token_withdraw") with
                {
                    Pins = [new(0, Odd.Address)],
                    Takes = [Odd.Address],
                },
            ],
        };

    protected Policy TenPercent(Policy policy) =>
        policy with
        {
            Caps = [Cap.OfShare(Coin.Address, 1000), Cap.OfShare(Odd.Address, 1000)],
        };

    /// <param name="firstClass">Its account gets the policy without the extension.</param>
    protected async Task InvestAsync(ChainKind kind, Func<Policy, Policy>? change = null, bool firstClass = false)
    {
        await UseAsync(kind);
        protocols = await Protocols.BesideAsync(Contracts);
        var policy = change?.Invoke(ListingPolicy) ?? ListingPolicy;
        await OpenAsync(
            firstClass ? await OfFirstClassAsync(Plan(policy.WithExtensionOf(DefaultPolicy))) : Plan(policy)
        );
        await ByTwoPartiesAsync([
            .. Deposit(200, Me),
            .. Stake(200, Me),
            Call.Of(Apps.Unlisted, "mint", Me, 1000u, 0u),
        ]);
    }

    protected Task ByTwoPartiesAsync(params Call[] calls) => VoteAsync(new RunCalls(calls), Owner, Recovery);

    protected Call[] Deposit(uint amount, Address receiver) =>
        [Coin.Approve(Apps.Vault, amount), Call.Of(Apps.Vault, "deposit", amount, 0u, receiver)];

    protected Call Redeem(uint amount, Address receiver) => Call.Of(Apps.Vault, "redeem", amount, 0u, receiver, Me);

    protected Call[] Stake(uint amount, Address payee) =>
        [Coin.Approve(Apps.Pool, amount), Call.Of(Apps.Pool, "stake", payee, amount)];

    protected Call Unstake(uint amount) => Call.Of(Apps.Pool, "unstake", amount);

    /// <summary>The exchange pays the puppet, which then makes the route's calls.</summary>
    private protected Call Swap(Erc20 token, uint amount, params Call[] route) =>
        Call.Of(Apps.Exchange, "swap", [token.Address, amount, Puppet, .. Call.Multicall(route)]);

    protected Call Order(Address exchange, uint amount) =>
        Call.Of(exchange, "place_order", Coin.Address, amount, Stranger);

    protected Call Fill(Address exchange) => Call.Of(exchange, "fill_order", Me, Coin.Address);

    protected Call BridgeOut(Address token, uint amount) =>
        Call.Of(Apps.Bridge, "initiate_token_withdraw", token, 0xe7u, amount);

    private protected Call ApproveAll(Address spender) => Coin.Approve(spender, Amount.MaxValue);

    /// <summary>As the tokens and protocols have it, never the account.</summary>
    protected async Task<Portfolio> PortfolioAsync()
    {
        var (coin, odd) = await BalancesAsync();
        return new(
            (long)coin.Low,
            await ReadAsync(Apps.Vault, "balance_of"),
            await ReadAsync(Apps.Pool, "stake_of"),
            (long)odd.Low,
            await ReadAsync(Apps.Unlisted, "held_by")
        );

        async Task<long> ReadAsync(Address contract, string view) =>
            (long)Amount.FromFelts((await Chain.Client.CallAsync(Call.Of(contract, view, Me)))[0], Felt.Zero).Low;
    }

    /// <summary>Asserts that the last call is refused by name, and that nothing moved.</summary>
    protected async Task CallRefusedAsync(string reason, params Call[] calls)
    {
        var before = await PortfolioAsync();
        var error = await ErrorOfAsync(() => SpendAsync(calls));
        Assert.Equal(new(reason, calls[^1].To, calls[^1].Selector), RefusedCall.Parse(error));
        Assert.Equal(before, await PortfolioAsync());
    }

    protected async Task SpentAsync(uint coin = 0, uint odd = 0) =>
        Assert.Equal<(Amount, Amount)>(
            (coin, odd),
            ((await Account.GetHeadroomAsync(Coin.Address)).Spent, (await Account.GetHeadroomAsync(Odd.Address)).Spent)
        );
}

/// <summary>Every unit is worth the same.</summary>
public sealed record Portfolio(long Liquid, long InVault, long Staked, long Odd, long Unlisted)
{
    public long Coins => Liquid + InVault + Staked;

    public long Value => Coins + Odd + Unlisted;
}
