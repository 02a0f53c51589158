using System.Runtime.CompilerServices;

namespace Guardian.Contract.Tests.Fixtures;

/// <summary>Stand-ins for the protocols in which a user holds funds. The vault and the pool take the coin.</summary>
/// <param name="Subscription">A second exchange, for tests that give a lasting allowance.</param>
/// <param name="Unlisted">A token that the bridge can burn, and that no policy caps.</param>
internal sealed record Protocols(
    Address Vault,
    Address Pool,
    Address Exchange,
    Address Subscription,
    Address Bridge,
    Address Unlisted,
    Address Liar
)
{
    private static readonly ConditionalWeakTable<SharedContracts, Task<Protocols>> ByChain = [];

    public static Task<Protocols> BesideAsync(SharedContracts contracts) => ByChain.GetValue(contracts, DeployAsync);

    private static async Task<Protocols> DeployAsync(SharedContracts contracts)
    {
        var chain = contracts.Chain;
        return new(
            await chain.DeployAsync("vault", contracts.Coin),
            await chain.DeployAsync("staking_pool", contracts.Coin),
            await chain.DeployAsync("exchange"),
            await chain.DeployAsync("exchange"),
            await chain.DeployAsync("bridge"),
            await chain.DeployAsync("odd_token"),
            await chain.DeployAsync("lying_token")
        );
    }
}
