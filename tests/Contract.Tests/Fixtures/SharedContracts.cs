using System.Runtime.CompilerServices;

namespace Guardian.Contract.Tests.Fixtures;

/// <summary>
/// The contracts that all tests on one chain share. Each keeps its state by holder, so tests stay apart.
/// </summary>
/// <param name="Coin">An ordinary ERC-20.</param>
/// <param name="Odd">A token that burns with no allowance, takes permits, calls back and breaks.</param>
/// <param name="Puppet">Makes any calls that it is given.</param>
internal sealed record SharedContracts(TestChain Chain, Address Coin, Address Odd, Address Puppet)
{
    private static readonly ConditionalWeakTable<TestChain, Task<SharedContracts>> ByChain = [];

    internal static Task<SharedContracts> OnAsync(TestChain chain) => ByChain.GetValue(chain, SetAsync);

    private static async Task<SharedContracts> SetAsync(TestChain chain)
    {
        await chain.DeclareAsync("account_v2");
        await chain.Dev.MintAsync(chain.Payer.Address, TestChain.Tokens(1_000_000));
        return new(
            chain,
            await chain.DeployTokenAsync("COIN"),
            await chain.DeployAsync("odd_token"),
            await chain.DeployAsync("puppet")
        );
    }
}
