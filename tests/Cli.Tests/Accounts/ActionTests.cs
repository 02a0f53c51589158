using System.Text.Json;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Accounts;

[Collection(CliUser.Collection)]
public sealed class ActionTests(SharedChains chains)
{
    [Theory, OnBothChains]
    public async Task More_than_the_cap_leaves_only_by_a_grant_or_by_two_parties(ChainKind kind)
    {
        using var user = await CliUser.WithAccountAsync(chains, kind);
        var shop = Address.Parse(user.Key("shop").Public);
        string[] transfer = ["transfer", "150 STRK", "--to", $"{shop}", .. user.Owner.Flags];
        await user.RefusesAsync("guardian: The account refused: over the cap.", transfer);
        await user.SendAsync([
            "grant",
            "50 STRK",
            "--for",
            "24h",
            .. user.Friends[0].Flags,
            .. user.Friends[1].Flags,
            .. user.Payer,
        ]);
        await user.SendAsync(transfer);
        Assert.Contains("STRK: 0 STRK left", await user.Shell.SucceedsAsync("account", "status"));

        var calls = user.Shell.Save(
            "calls.json",
            $$"""
            [{ "to": "STRK", "entry_point": "transfer", "calldata": ["{{shop}}", 300000000000000000001, 0] }]
            """
        );
        string[] run = ["run-calls", calls, .. user.Owner.Flags, .. user.Recovery.Flags];
        await user.RefusesAsync("cannot send this action to itself", run);
        await user.SendAsync([.. run, .. user.Payer]);
        Assert.Equal(TestChain.Tokens(450) + 1u, await user.Chain.BalanceAsync(shop));
    }

    [Theory, OnBothChains]
    public async Task Two_parties_change_anything_at_once_and_the_account_can_pay(ChainKind kind)
    {
        using var user = await CliUser.WithAccountAsync(chains, kind);
        var (cold, dee) = (user.Key("cold"), user.Key("dee"));
        string[] both = [.. user.Owner.Flags, .. user.Recovery.Flags];
        await user.RefusesAsync("not frozen", ["unfreeze", .. both]);
        await user.SendAsync(["freeze", .. user.Owner.Flags]);
        await user.SendAsync(["unfreeze", .. both, .. user.Payer]);

        var policy = user.Shell.Save("new.json", """{ "caps": { "ETH": "5%" }, "window": "2 days" }""");
        await user.SendAsync(["set-policy", policy, .. both]);
        await user.SendAsync(["set-guardians", "--guardian", dee.Public, .. both]);
        await user.SendAsync(["upgrade", .. both]);
        await user.RefusesAsync("not declared", ["upgrade", "0x123", .. both]);
        await user.RefusesAsync(
            "refused: not an account class",
            ["upgrade", $"{await user.Chain.DeclareAsync("token")}", .. both]
        );
        await user.RefusesAsync("must differ", ["set-recovery", dee.Public, .. both]);
        await user.SendAsync(["set-recovery", cold.Public, .. both]);
        await user.RefusesAsync("not this account's", ["freeze", .. user.Recovery.Flags, .. user.Payer]);

        var status = await user.JsonAsync("account", "status");
        Assert.Equal(cold.Public, status.GetProperty("recovery").GetString());
        Assert.Equal(dee.Public, status.GetProperty("guardians").GetProperty("keys")[0].GetString());
        Assert.Equal(4UL, status.GetProperty("epoch").GetUInt64());
        Assert.True(
            JsonElement.DeepEquals(await user.JsonAsync("policy", "check", policy), status.GetProperty("policy"))
        );
    }

    [Theory, OnBothChains]
    public async Task The_owner_alone_proposes_and_then_waits_or_is_cancelled(ChainKind kind)
    {
        using var user = await CliUser.WithAccountAsync(chains, kind);
        await user.SendAsync(["propose", "recovery", "none", .. user.Owner.Flags]);
        await user.SendAsync(["escape", user.Key("fresh").Public, .. user.Recovery.Flags, .. user.Payer]);
        Assert.IsType<NewOwnerKey>((await user.StateAsync()).ProposalOf(Party.Recovery)?.Change);
        await user.RefusesAsync("Several proposals", ["cancel", .. user.Owner.Flags]);
        await user.SendAsync(["cancel", "--of", "recovery", .. user.Owner.Flags]);

        await user.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromMinutes(61));
        await user.SendAsync(["complete", .. user.Owner.Flags]);
        Assert.True((await user.StateAsync()).Recovery.IsZero);
        await user.RefusesAsync("no recovery key", "rotate");
    }

    [Theory, OnBothChains]
    public async Task A_message_that_two_parties_sign_apart_is_valid_for_the_account(ChainKind kind)
    {
        using var user = await CliUser.WithAccountAsync(chains, kind);
        var message = user.Shell.Save(
            "message.json",
            """
            { "types": { "Login": [{ "name": "site", "type": "shortstring" }], "StarknetDomain": [
                { "name": "name", "type": "shortstring" }, { "name": "version", "type": "shortstring" },
                { "name": "chainId", "type": "shortstring" }, { "name": "revision", "type": "shortstring" }] },
              "primaryType": "Login", "message": { "site": "shop" },
              "domain": { "name": "Shop", "version": "1", "chainId": "SN_SEPOLIA", "revision": "1" } }
            """
        );
        var ballot = user.NewFile();
        await user.RunAsync(["sign-message", message, .. user.Owner.Flags, "--out", ballot]);
        var signed = await user.RunAsync("submit", await user.VoteAsync(user.Recovery, ballot));

        var hash = signed.GetProperty("hash").Deserialize<Felt>();
        var signature = signed.GetProperty("signature").Deserialize<Felt[]>()!;
        var verdict = await user.Chain.Client.CallAsync(
            Call.Of(user.Account, "is_valid_signature", [hash, (uint)signature.Length, .. signature])
        );
        Assert.Equal([Felt.FromShortString("VALID")], verdict);
    }

    [Theory, OnBothChains]
    public async Task Nothing_is_sent_without_consent_on_another_chain_or_above_the_fee_limit(ChainKind kind)
    {
        using var user = await CliUser.WithAccountAsync(chains, kind);
        string[] freeze = ["freeze", .. user.Friends[0].Flags, .. user.Payer];
        await user.RefusesAsync("is on SN_SEPOLIA, not SN_MAIN", [.. freeze, "--chain", "SN_MAIN"]);
        await user.RefusesAsync("more than the --max-fee", [.. freeze, "--max-fee", "0.000001 STRK"]);
        await user.RefusesAsync("not a Guardian account", [.. freeze, "--account", $"{Token.Strk.Address}"]);
        await user.RefusesAsync("No account is deployed", [.. freeze, "--account", "0x123"]);
        await user.RefusesAsync(
            "payer's keystore",
            [
                "freeze",
                .. user.Owner.Flags,
                "--payer",
                $"{user.Chain.Payer.Address}",
                "--payer-keystore",
                user.Owner.Keystore,
            ]
        );
        Assert.Contains("Add --yes", await user.Shell.FailsAsync(["account", .. freeze]));

        user.Shell.Typed = new(["y", "n"]);
        var (exitCode, _, shown) = await user.Shell.RunAsync(["account", .. freeze]);
        Assert.Equal(1, exitCode);
        Assert.Matches("(?s)^Freeze the account.*Fee: about .*Nothing was sent", shown);
        Assert.False((await user.StateAsync()).IsFrozen);
    }

    [Theory, OnBothChains]
    public async Task Starklis_variables_name_the_account_or_else_the_payer(ChainKind kind)
    {
        using var user = await CliUser.WithAccountAsync(chains, kind);
        var variables = user.Shell.Variables;
        variables["STARKNET_ACCOUNT"] = AccountFile(user.Account);
        (variables["STARKNET_KEYSTORE"], variables["STARKNET_KEYSTORE_PASSWORD"]) = (user.Owner.Keystore, "owner");
        await user.SendAsync("transfer", "2 STRK", "--to", "0x5");
        var headroom = await new AccountContract(user.Chain.Client, user.Account).GetHeadroomAsync(Token.Strk.Address);
        Assert.Equal(TestChain.Tokens(2), headroom.Spent);

        // The variable's password is the payer's, so the friend's is asked for.
        variables["STARKNET_ACCOUNT"] = AccountFile(user.Chain.Payer.Address);
        (variables["STARKNET_KEYSTORE"], variables["STARKNET_KEYSTORE_PASSWORD"]) = (
            user.Shell.PathOf("payer.json"),
            "payer"
        );
        user.Shell.Typed = new(["ann"]);
        await user.SendAsync("freeze", "--account", $"{user.Account}", "--keystore", user.Friends[0].Keystore);
        Assert.True((await user.StateAsync()).IsFrozen);

        string AccountFile(Address address) =>
            user.Shell.Save(
                "account.json",
                $$"""{ "version": 1, "deployment": { "status": "deployed", "address": "{{address}}" } }"""
            );
    }
}
