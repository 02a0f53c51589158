using Guardian.Protocol.Tokens;

namespace Guardian.Cli.Tests.Accounts;

[Collection(CliUser.Collection)]
public sealed class WarningTests(SharedChains chains)
{
    [Fact]
    public async Task A_recipient_that_would_lose_the_funds_is_warned_of_or_refused()
    {
        using var user = await CliUser.WithAccountAsync(chains, ChainKind.Sandbox);
        async Task<string> SendAsync(string to)
        {
            user.Shell.Typed = new(["n"]);
            return (
                await user.Shell.RunAsync(["account", "transfer", "1 STRK", "--to", to, .. user.Owner.Flags])
            ).Error;
        }

        Assert.Contains("the contract of STRK itself", await SendAsync($"{Token.Strk.Address}"));
        Assert.Contains(
            "looks like an Ethereum address",
            await SendAsync("0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed")
        );
        Assert.Contains("wrong checksum", await SendAsync("0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAeD"));
        Assert.DoesNotContain("Warning", await SendAsync($"{user.Chain.Payer.Address}"));
    }

    [Theory, OnBothChains]
    public async Task The_fee_budget_is_priced_on_the_chain_at_hand(ChainKind kind)
    {
        const string Price = "At today's gas price on SN_SEPOLIA (1 gfri), the fee budget buys about 2379 transfers";
        using var user = await CliUser.WithAccountAsync(chains, kind);
        Assert.Contains(Price, await user.Shell.SucceedsAsync("account", "status"));
        Assert.Contains(Price, (await user.Shell.RunAsync("policy", "check", user.Shell.PathOf("policy.json"))).Output);
        Assert.Contains(
            Price,
            (await user.Shell.RunAsync(["account", .. user.Deploy, .. user.Owner.Flags, "--salt", "1", "--yes"])).Error
        );
    }

    [Fact]
    public async Task The_default_fee_budget_is_too_small_for_a_trader_on_mainnet()
    {
        using var shell = new Shell();
        async Task<(int, string Output, string Error)> CheckAsync(string more) =>
            await shell.RunAsync(
                "policy",
                "check",
                shell.Save(
                    "policy.json",
                    $$"""{ "caps": { "STRK": "5%", "ETH": "5%", "USDT": "5%", "WBTC": "5%" }{{more}} }"""
                )
            );

        var (_, output, error) = await CheckAsync("");
        Assert.Contains(
            "mainnet's typical gas price (30.1 gfri), the fee budget buys about 79 transfers or 22 swaps",
            output
        );
        Assert.Contains("You are asked at transfer 64, or at swap 19.", output);
        Assert.Contains("set fee_budget to 12 STRK or more", error);
        Assert.DoesNotContain("fee_budget", (await CheckAsync(""", "fee_budget": "12 STRK" """)).Error);
    }
}
