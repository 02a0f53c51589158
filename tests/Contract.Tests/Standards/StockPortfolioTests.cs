using System.Text.Json;

namespace Guardian.Contract.Tests.Standards;

/// <summary>A user, and then a thief with the same key, each with nothing but starknet.js.</summary>
public sealed class StockPortfolioTests(SharedChains chains) : PortfolioTest(chains)
{
    [Theory, OnBothChains]
    public async Task The_user_swaps_stakes_redeems_and_logs_in_and_the_thief_gets_a_tenth_at_most(ChainKind kind)
    {
        await InvestAsync(kind, usual => TenPercent(usual) with { AllowLogins = true });
        await ByTwoPartiesAsync(ApproveAll(Apps.Subscription));

        var user = await RunAsync("user");
        Assert.True(user.GetProperty("loggedIn").GetBoolean());
        var before = await PortfolioAsync();
        Assert.Equal(new(600 - 20 - 30 + 50, 200 - 50, 200 + 30, 1000 + 20, 1000), before);

        await WaitAsync(2 * Day);
        var thief = await RunAsync("thief");
        Call[] later =
        [
            Fill(Apps.Exchange),
            Fill(Apps.Subscription),
            Play(Pull(Coin, 1u)),
            Play(Pull(Odd, 1u)),
            Play(Pull(Shares, 1u)),
        ];
        foreach (var call in later)
            await ErrorOfAsync(() => RelayAsync(call));

        // The thief first brought every position home, so the caps were as high as they can be, and took them whole.
        var after = await PortfolioAsync();
        Assert.Equal(
            (before.Coins / 10, before.Odd / 10, 0),
            (before.Coins - after.Coins, before.Odd - after.Odd, before.Unlisted - after.Unlisted)
        );
        Assert.Contains(RefusedCall.WrongArgument, thief.GetProperty("redeem to the thief").GetString());
    }

    private Task<JsonElement> RunAsync(string role) =>
        StockClient.RunAsync(
            "stock-portfolio.mjs",
            new
            {
                role,
                nodeUrl = Chain.Url,
                signer = "0x101",
                me = Me,
                thief = Stranger,
                puppet = Puppet,
                coin = Coin.Address,
                odd = Odd.Address,
                unlisted = Apps.Unlisted,
                vault = Apps.Vault,
                pool = Apps.Pool,
                exchange = Apps.Exchange,
                subscription = Apps.Subscription,
                bridge = Apps.Bridge,
            }
        );
}
