using Guardian.Sandbox;
using Guardian.Starknet;

namespace Guardian.Support;

/// <summary>A chain with the account class declared, for tests that can see public types only.</summary>
public sealed class WalletChain
{
    private readonly TestChain chain;

    private WalletChain(TestChain chain) => this.chain = chain;

    public static Address Strk => DevChain.Strk;

    public Uri Url => chain.Url;

    public static async Task<WalletChain> OfAsync(SharedChains chains, ChainKind kind)
    {
        var chain = await chains.GetAsync(kind);
        await chain.DeclareAsync("account");
        return new(chain);
    }

    public static Amount Tokens(ulong whole) => TestChain.Tokens(whole);

    public Task FundAsync(Address account, Amount strk) => chain.Dev.MintAsync(account, strk);

    public Task<Amount> BalanceAsync(Address holder) => chain.BalanceAsync(holder);
}
