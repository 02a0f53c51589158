using System.Text.Json;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Accounts;

[Collection(Household.Collection)]
public sealed class ActionTests(SharedChains chains)
{
    [Theory, OnBothChains]
    public async Task More_than_the_cap_leaves_only_by_a_grant_or_by_two_parties(ChainKind kind)
    {
        using var home = await Household.WithAccountAsync(chains, kind);
        var shop = Address.Parse(home.Key("shop").Public);
        string[] transfer = ["transfer", "150 STRK", "--to", $"{shop}", .. home.Owner.Flags];
        await home.RefusesAsync("guardian: The account refused: over the cap.", transfer);
        await home.SendAsync([
            "grant",
            "50 STRK",
            "--for",
            "24h",
            .. home.Friends[0].Flags,
            .. home.Friends[1].Flags,
            .. home.Payer,
        ]);
        await home.SendAsync(transfer);
        Assert.Contains("STRK: 0 STRK left", await home.Shell.SucceedsAsync("account", "status"));

        var calls = home.Shell.Save(
            "calls.json",
            $$"""
            [{ "to": "STRK", "entry_point": "transfer", "calldata": ["{{shop}}", 300000000000000000001, 0] }]
            """
        );
        string[] run = ["run-calls", calls, .. home.Owner.Flags, .. home.Recovery.Flags];
        await home.RefusesAsync("cannot send this action to itself", run);
        await home.SendAsync([.. run, .. home.Payer]);
        Assert.Equal(TestChain.Tokens(450) + 1u, await home.Chain.BalanceAsync(shop));
    }

    [Theory, OnBothChains]
    public async Task Two_parties_change_anything_at_once_and_the_account_can_pay(ChainKind kind)
    {
        using var home = await Household.WithAccountAsync(chains, kind);
        var (cold, dee) = (home.Key("cold"), home.Key("dee"));
        string[] both = [.. home.Owner.Flags, .. home.Recovery.Flags];
        await home.RefusesAsync("not frozen", ["unfreeze", .. both]);
        await home.SendAsync(["freeze", .. home.Owner.Flags]);
        await home.SendAsync(["unfreeze", .. both, .. home.Payer]);

        var policy = home.Shell.Save("new.json", """{ "caps": { "ETH": "5%" }, "window": "2 days" }""");
        await home.SendAsync(["set-policy", policy, .. both]);
        await home.SendAsync(["set-guardians", "--guardian", dee.Public, .. both]);
        await home.SendAsync(["upgrade", .. both]);
        await home.RefusesAsync("not declared", ["upgrade", "0x123", .. both]);
        await home.RefusesAsync(
            "refused: not an account class",
            ["upgrade", $"{await home.Chain.DeclareAsync("token")}", .. both]
        );
        await home.RefusesAsync("must differ", ["set-recovery", dee.Public, .. both]);
        await home.SendAsync(["set-recovery", cold.Public, .. both]);
        await home.RefusesAsync("not this account's", ["freeze", .. home.Recovery.Flags, .. home.Payer]);

        var status = await home.JsonAsync("account", "status");
        Assert.Equal(cold.Public, status.GetProperty("recovery").GetString());
        Assert.Equal(dee.Public, status.GetProperty("guardians").GetProperty("keys")[0].GetString());
        Assert.Equal(4UL, status.GetProperty("epoch").GetUInt64());
        Assert.True(
            JsonElement.DeepEquals(await home.JsonAsync("policy", "check", policy), status.GetProperty("policy"))
        );
    }

    [Theory, OnBothChains]
    public async Task The_owner_alone_proposes_and_then_waits_or_is_cancelled(ChainKind kind)
    {
        using var home = await Household.WithAccountAsync(chains, kind);
        await home.SendAsync(["propose", "recovery", "none", .. home.Owner.Flags]);
        await home.SendAsync(["escape", home.Key("fresh").Public, .. home.Recovery.Flags, .. home.Payer]);
        Assert.IsType<NewOwnerKey>((await home.StateAsync()).ProposalOf(Party.Recovery)?.Change);
        await home.RefusesAsync("Several proposals", ["cancel", .. home.Owner.Flags]);
        await home.SendAsync(["cancel", "--of", "recovery", .. home.Owner.Flags]);

        await home.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromMinutes(61));
        await home.SendAsync(["complete", .. home.Owner.Flags]);
        Assert.True((await home.StateAsync()).Recovery.IsZero);
        await home.RefusesAsync("no recovery key", "rotate");
    }

    [Theory, OnBothChains]
    public async Task A_message_that_two_parties_sign_apart_is_valid_for_the_account(ChainKind kind)
    {
        using var home = await Household.WithAccountAsync(chains, kind);
        var message = home.Shell.Save(
            "message.json",
            """
            { "types": { "Login": [{ "name": "site", "type": "shortstring" }], "StarknetDomain": [
                { "name": "name", "type": "shortstring" }, { "name": "version", "type": "shortstring" },
                { "name": "chainId", "type": "shortstring" }, { "name": "revision", "type": "shortstring" }] },
              "primaryType": "Login", "message": { "site": "shop" },
              "domain": { "name": "Shop", "version": "1", "chainId": "SN_SEPOLIA", "revision": "1" } }
            """
        );
        var ballot = home.NewFile();
        await home.RunAsync(["sign-message", message, .. home.Owner.Flags, "--out", ballot]);
        var signed = await home.RunAsync("submit", await home.VoteAsync(home.Recovery, ballot));

        var hash = signed.GetProperty("hash").Deserialize<Felt>();
        var signature = signed.GetProperty("signature").Deserialize<Felt[]>()!;
        var verdict = await home.Chain.Client.CallAsync(
            Call.Of(home.Account, "is_valid_signature", [hash, (uint)signature.Length, .. signature])
        );
        Assert.Equal([Felt.FromShortString("VALID")], verdict);
    }

    [Theory, OnBothChains]
    public async Task Nothing_is_sent_without_consent_on_another_chain_or_above_the_fee_limit(ChainKind kind)
    {
        using var home = await Household.WithAccountAsync(chains, kind);
        string[] freeze = ["freeze", .. home.Friends[0].Flags, .. home.Payer];
        await home.RefusesAsync("is on SN_SEPOLIA, not SN_MAIN", [.. freeze, "--chain", "SN_MAIN"]);
        await home.RefusesAsync("more than the --max-fee", [.. freeze, "--max-fee", "0.000001 STRK"]);
        await home.RefusesAsync("not a Guardian account", [.. freeze, "--account", $"{Token.Strk.Address}"]);
        await home.RefusesAsync("No account is deployed", [.. freeze, "--account", "0x123"]);
        await home.RefusesAsync(
            "payer's keystore",
            [
                "freeze",
                .. home.Owner.Flags,
                "--payer",
                $"{home.Chain.Payer.Address}",
                "--payer-keystore",
                home.Owner.Keystore,
            ]
        );
        Assert.Contains("Add --yes", await home.Shell.FailsAsync(["account", .. freeze]));

        home.Shell.Typed = new(["y", "n"]);
        var (exitCode, _, shown) = await home.Shell.RunAsync(["account", .. freeze]);
        Assert.Equal(1, exitCode);
        Assert.Matches("(?s)^Freeze the account.*Fee: about .*Nothing was sent", shown);
        Assert.False((await home.StateAsync()).IsFrozen);
    }

    [Theory, OnBothChains]
    public async Task Starklis_variables_name_the_account_or_else_the_payer(ChainKind kind)
    {
        using var home = await Household.WithAccountAsync(chains, kind);
        var variables = home.Shell.Variables;
        variables["STARKNET_ACCOUNT"] = AccountFile(home.Account);
        (variables["STARKNET_KEYSTORE"], variables["STARKNET_KEYSTORE_PASSWORD"]) = (home.Owner.Keystore, "owner");
        await home.SendAsync("transfer", "2 STRK", "--to", "0x5");
        var headroom = await new AccountContract(home.Chain.Client, home.Account).GetHeadroomAsync(Token.Strk.Address);
        Assert.Equal(TestChain.Tokens(2), headroom.Spent);

        // The variable's password is the payer's, so the friend's is asked for.
        variables["STARKNET_ACCOUNT"] = AccountFile(home.Chain.Payer.Address);
        (variables["STARKNET_KEYSTORE"], variables["STARKNET_KEYSTORE_PASSWORD"]) = (
            home.Shell.PathOf("payer.json"),
            "payer"
        );
        home.Shell.Typed = new(["ann"]);
        await home.SendAsync("freeze", "--account", $"{home.Account}", "--keystore", home.Friends[0].Keystore);
        Assert.True((await home.StateAsync()).IsFrozen);

        string AccountFile(Address address) =>
            home.Shell.Save(
                "account.json",
                $$"""{ "version": 1, "deployment": { "status": "deployed", "address": "{{address}}" } }"""
            );
    }
}
