using System.Text.Json;
using Guardian.Cli.Tests;
using Guardian.Protocol.Contract;

namespace Guardian.Node.Tests.Commands;

public sealed class DemoTests
{
    [Theory, OnBothChains]
    public async Task Demo_reports_what_the_chain_shows(ChainKind kind)
    {
        await using var chain = await TestChain.StartAsync(kind);
        using var shell = new Shell();

        var report = JsonElement.Parse(await shell.SucceedsAsync("demo", "--rpc", chain.Url.ToString(), "--json"));

        Assert.Equal(["theft", "voluntary"], report.EnumerateObject().Select(member => member.Name));
        foreach (
            var (name, keyStays, percentLeft, reverts) in new[]
            {
                ("theft", false, 45u, 3),
                ("voluntary", true, 35u, 1),
            }
        )
        {
            var story = report.GetProperty(name);
            var (account, before) = (
                story.GetProperty("account").Deserialize<Address>(),
                story.GetProperty("balance_before").Deserialize<Amount>()
            );
            var state = await new AccountContract(chain.Client, account).GetStateAsync();
            Assert.Equal(
                (keyStays, false),
                (state.Signer == story.GetProperty("owner_key_before").Deserialize<PublicKey>(), state.IsFrozen)
            );
            var left = await chain.BalanceAsync(account, story.GetProperty("token").Deserialize<Address>());
            Assert.InRange(
                left,
                before * percentLeft / 100u - User.Strk(1),
                before * percentLeft / 100u,
                Comparer<Amount>.Default
            );
            var receipts = await Task.WhenAll(
                story
                    .GetProperty("transactions")
                    .Deserialize<Felt[]>()!
                    .Select(hash => chain.Client.GetTransactionReceiptAsync(hash))
            );
            Assert.Equal(reverts, receipts.Count(receipt => !receipt!.Succeeded));
        }
    }

    [Fact]
    public async Task Interactive_demo_prints_a_link_at_which_the_user_takes_the_account_back()
    {
        await using var phone = await Phone.OpenAsync();
        await using var demo = ChildProcess.Guardian(["demo", "--interactive"]);

        await phone.OpenAsync(new Uri((await demo.PrintsAsync("You are the user")).Split(' ')[^1]));
        await phone.PressAsync("No, it was not me");

        await phone.HeadlineAsync("Your account is safe");
        await demo.PrintsAsync("The chain refuses the stolen key");
    }

    [Fact]
    public async Task Demo_names_a_node_that_is_not_there()
    {
        using var closed = Loopback.Reserve();
        using var shell = new Shell();
        var error = await shell.FailsAsync(
            "demo",
            "--json",
            "--rpc",
            $"http://{closed.LocalEndPoint}/rpc/a-secret-api-key"
        );
        Assert.Contains($"{closed.LocalEndPoint}", error);
        Assert.DoesNotContain("secret", error);
    }
}
