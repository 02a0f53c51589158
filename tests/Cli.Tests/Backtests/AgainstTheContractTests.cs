using System.Text.Json;
using Guardian.Cli.Tests.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Tokens;
using Guardian.Sandbox;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Backtests;

/// <summary>The replay reimplements the contract's cap, so these tests compare the two.</summary>
[Collection(CliUser.Collection)]
public sealed class AgainstTheContractTests(SharedChains chains)
{
    [Fact]
    public async Task The_replay_of_a_plain_account_stops_what_the_contract_refuses_a_guarded_one()
    {
        using var user = await CliUser.WithAccountAsync(chains, ChainKind.Sandbox);
        var (chain, random) = (user.Chain, new Random(6));
        var plain = chain.Accounts[7];
        await chain.Dev.MintEthAsync(user.Account, await chain.BalanceAsync(plain.Address, DevChain.Eth));
        var first = await chain.Client.GetBlockNumberAsync() + 1;
        var guarded = new AccountContract(chain.Client, user.Account);

        List<(bool Stopped, Amount Window, Amount Cap)> expected = [];
        for (var i = 0u; i < 50; i++)
        {
            // Both transactions of a pair fall in the same hour.
            var hour = (long)await chain.NowAsync() / 3600 + random.Next(1, 8);
            await chain.Dev.SetTimeAsync(DateTimeOffset.FromUnixTimeSeconds(hour * 3600 + random.Next(3000)));

            // STRK has an amount and ETH a share.
            var token = new Erc20(chain.Client, i % 2 == 0 ? DevChain.Strk : DevChain.Eth);
            var amount = TestChain.Tokens((ulong)random.Next(5, 60));
            var (to, isApproval) = (new Address(0x500 + i), random.Next(4) == 0);
            var call = isApproval ? token.Approve(to, amount) : token.Transfer(to, amount);
            var room = await guarded.GetHeadroomAsync(token.Address);
            var receipt = await user.AsOwner.InvokeAsync([call], TestChain.Unestimated);
            (await plain.InvokeAsync([call], TestChain.Unestimated)).EnsureSucceeded();
            Assert.Equal(receipt.Succeeded ? null : AccountContract.OverCap, receipt.RevertReason?.Message);
            expected.Add((!receipt.Succeeded, room.Spent + amount, room.Cap));

            // The replay uses real balances, so a transfer that the guarded account refused is refunded to the plain
            // one.
            if (token.Address == DevChain.Eth && !receipt.Succeeded && !isApproval)
                await chain.Dev.MintEthAsync(plain.Address, amount);
        }

        var report = await user.JsonAsync(
            "backtest",
            $"{plain.Address}",
            "--policy",
            user.Shell.PathOf("policy.json"),
            "--from",
            $"{first}"
        );
        Assert.InRange(expected.Count(outcome => outcome.Stopped), 5, 45);
        Assert.Equal(
            expected,
            report
                .GetProperty("findings")
                .EnumerateArray()
                .Select(finding =>
                    (
                        finding.GetProperty("stopped").GetString() == "over_cap",
                        finding.GetProperty("window").Deserialize<Amount>(),
                        finding.GetProperty("cap").Deserialize<Amount>()
                    )
                )
        );
    }
}
