using System.Text.Json;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Accounts;

[Collection(CliUser.Collection)]
public sealed class ListedCallTests(SharedChains chains)
{
    private static readonly Address Strk = Token.Strk.Address,
        Stranger = new(0x5u),
        Exchange = new(0x6u);

    [Theory, OnBothChains]
    public async Task A_first_class_account_upgrades_and_its_allowances_end_before_its_calls_are_listed(ChainKind kind)
    {
        using var user = await CliUser.WithAccountAsync(chains, kind, accountClass: "first");
        var (strk, vault) = (new Erc20(user.Chain.Client, Strk), await user.Chain.DeployAsync("vault", Strk));
        await user.AsOwner.InvokeAsync([strk.Approve(Stranger, TestChain.Tokens(30))]);
        var listed = user.Shell.Save(
            "listed.json",
            $$"""{ "caps": { "STRK": "100 STRK" }, "calls": ["vault:{{vault}}"] }"""
        );
        string[] two = [.. user.Owner.Flags, .. user.Recovery.Flags, .. user.Payer];
        await user.RefusesAsync("Upgrade it first", ["set-policy", listed, .. two]);

        await user.Chain.DeclareAsync("account_v2");
        await user.SendAsync(["upgrade", .. two]);
        await user.RefusesAsync(
            $"{Stranger} may still take 30 STRK. That must end",
            ["set-policy", listed, .. user.Recovery.Flags]
        );
        await user.SendAsync(["set-policy", listed, .. two]);

        Assert.True((await strk.GetAllowanceAsync(user.Account, Stranger)).IsZero);
        var status = await user.JsonAsync("account", "status");
        Assert.Equal(AccountClass.Second.Hash, status.GetProperty("class_hash").Deserialize<Felt>());
        Assert.Equal(
            TestChain.Tokens(30),
            status.GetProperty("headroom")[0].GetProperty("spent").Deserialize<Amount>()
        );
        Assert.Equal(4, status.GetProperty("policy").GetProperty("calls").GetArrayLength());

        await user.RefusesAsync("no way back", ["upgrade", "first", .. two]);

        // A file with no list takes the list away.
        await user.SendAsync(["set-policy", user.Shell.PathOf("policy.json"), .. two]);
        Assert.Null((await user.StateAsync()).Policy.Calls);
    }

    [Fact]
    public async Task An_address_that_was_funded_for_the_first_class_is_still_deployed()
    {
        using var user = await CliUser.WithKeysAsync(await chains.GetAsync(ChainKind.Sandbox));
        await user.Chain.DeclareAsync("account");
        await user.Chain.DeclareAsync("account_v2");
        string[] deploy = [.. user.Deploy, .. user.Owner.Flags];
        var first = await AddressAsync([.. deploy, "--class", "first"]);
        Assert.NotEqual(first, await AddressAsync(deploy));

        await user.Chain.Dev.MintAsync(first, TestChain.Tokens(10));

        Assert.Equal(first, await AddressAsync(deploy));
        Assert.Equal(AccountClass.First.Hash, await user.Chain.Client.GetClassHashAtAsync(first));
        user.Shell.Variables["GUARDIAN_ACCOUNT_CLASS"] = "0x123";
        await user.RefusesAsync("The class 0x123 is not declared", deploy);

        async Task<Address> AddressAsync(string[] args) =>
            (await user.RunAsync(args)).GetProperty("account").Deserialize<Address>();
    }

    [Fact]
    public async Task A_refused_call_is_named_with_how_to_allow_it()
    {
        var vault = await (await chains.GetAsync(ChainKind.Sandbox)).DeployAsync("vault", Strk);
        using var user = await CliUser.WithAccountAsync(
            chains,
            ChainKind.Sandbox,
            $$"""{ "caps": { "STRK": "10%" }, "calls": ["vault:{{vault}}"] }"""
        );
        Task<string> RedeemAsync(Address to) =>
            user.Shell.FailsAsync([
                "invoke",
                $"{vault}",
                "redeem",
                "0",
                $"{to}",
                $"{user.Account}",
                .. user.Owner.Flags,
                "--yes",
                "--json",
            ]);

        Assert.Contains(
            $"refused to call redeem of {vault}, since its arguments fit no entry",
            await RedeemAsync(Stranger)
        );
        await user.SendAsync(["remove-call", $"{vault}", "redeem", .. user.Owner.Flags]);

        Assert.Contains(
            $$"""Add { "contract": "{{vault}}", "entry_point": "redeem" } to the policy's calls""",
            await RedeemAsync(user.Account)
        );
    }

    [Theory, OnBothChains]
    public async Task The_recovery_key_pays_for_a_frozen_accounts_recovery(ChainKind kind)
    {
        using var user = await CliUser.WithAccountAsync(chains, kind);
        var key = user.Key("new");

        await user.SendAsync(["freeze", .. user.Recovery.Flags]);
        await user.SendAsync([
            "set-owner",
            key.Public,
            .. user.Recovery.Flags,
            .. user.Friends[0].Flags,
            .. user.Friends[1].Flags,
        ]);

        Assert.Equal(key.Secret.PublicKey, (await user.StateAsync()).Signer);
    }

    [Fact]
    public async Task A_policy_is_suggested_from_history_and_would_have_stopped_only_what_it_left_to_the_user()
    {
        await using var fresh = new SharedChains();
        using var user = await CliUser.WithAccountAsync(fresh, ChainKind.Sandbox, """{ "caps": { "STRK": "100%" } }""");
        var (strk, vault) = (new Erc20(user.Chain.Client, Strk), await user.Chain.DeployAsync("vault", Strk));
        var amount = TestChain.Tokens(100);
        await user.AsOwner.InvokeAsync([
            strk.Approve(vault, amount),
            Call.Of(vault, "deposit", amount.Low, 0u, user.Account),
        ]);
        await user.AsOwner.InvokeAsync([Call.Of(vault, "redeem", 5u, 0u, user.Account, user.Account)]);
        await user.AsOwner.InvokeAsync([Call.Of(vault, "redeem", 5u, 0u, Stranger, user.Account)]);

        var (exitCode, written, error) = await user.Shell.RunAsync("policy", "new", "--account", $"{user.Account}");

        Assert.True(exitCode == 0, error);
        var file = user.Shell.Save("suggested.json", written);
        var policy = PolicyFile.Read(file, ChainIds.Sepolia);

        // A tenth left, which is 80 % of a cap of 12.5 %.
        Assert.Equal(Cap.OfShare(Strk, 1500), Assert.Single(policy.Caps));
        var deposit = Assert.Single(policy.Calls!);
        Assert.Equal((ListedCall.Of(vault, "deposit").Selector, 2), (deposit.Selector, Assert.Single(deposit.SelfAt)));
        Assert.Contains("It has named different addresses.", written);
        var findings = (await user.JsonAsync("backtest", $"{user.Account}", "--policy", file))
            .GetProperty("findings")
            .EnumerateArray()
            .ToList();
        Assert.Equal(
            [null, "call_not_listed", "call_not_listed"],
            findings.Select(finding => finding.GetProperty("stopped").GetString())
        );
        Assert.Equal($"redeem of {vault}", findings[1].GetProperty("call").GetString());
    }

    [Fact]
    public async Task A_backtest_counts_as_the_contract_does_under_a_list_and_a_total()
    {
        await using var fresh = new SharedChains();
        var chain = await fresh.GetAsync(ChainKind.Sandbox);
        var (strk, vault) = (new Erc20(chain.Client, Strk), await chain.DeployAsync("vault", Strk));
        using var user = await CliUser.WithAccountAsync(
            fresh,
            ChainKind.Sandbox,
            $$"""
            { "caps": { "STRK": "200 STRK" }, "calls": ["vault:{{vault}}"], "trusted": [{ "address": "{{Exchange}}", "tokens": "STRK" }],
              "total": { "amount": 200, "weights": { "STRK": 2 } }, "drain_share": "100%" }
            """
        );
        await user.AsOwner.InvokeAsync([
            strk.Approve(vault, Amount.MaxValue),
            Call.Of(vault, "deposit", TestChain.Tokens(50).Low, 0u, user.Account),
        ]);
        await user.AsOwner.InvokeAsync([strk.Transfer(Exchange, TestChain.Tokens(500))]);
        await user.AsOwner.InvokeAsync([strk.Transfer(Stranger, TestChain.Tokens(35))]);

        var findings = await FindingsAsync("policy.json");

        Assert.Equal(
            [TestChain.Tokens(50), Amount.Zero, TestChain.Tokens(35)],
            findings.Select(finding => finding.GetProperty("counted").Deserialize<Amount>())
        );
        Assert.Equal([null, null, "near_total"], findings.Select(finding => finding.GetProperty("asked").GetString()));
        Assert.Contains("Total: 170 spent of 200.", await user.Shell.SucceedsAsync("account", "status"));
        user.Shell.Save(
            "lower.json",
            File.ReadAllText(user.Shell.PathOf("policy.json")).Replace("\"amount\": 200", "\"amount\": 169")
        );
        Assert.Equal(
            [null, null, "over_total"],
            (await FindingsAsync("lower.json")).Select(finding => finding.GetProperty("stopped").GetString())
        );

        async Task<List<JsonElement>> FindingsAsync(string name) =>
            [
                .. (await user.JsonAsync("backtest", $"{user.Account}", "--policy", user.Shell.PathOf(name)))
                    .GetProperty("findings")
                    .EnumerateArray(),
            ];
    }
}
