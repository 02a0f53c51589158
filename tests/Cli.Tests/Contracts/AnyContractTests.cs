using System.Text.Json;
using Guardian.Cli.Tests.Accounts;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Contracts;

[Collection(CliUser.Collection)]
public sealed class AnyContractTests(SharedChains chains)
{
    [Fact]
    public async Task A_token_is_deployed_used_and_read_in_words()
    {
        using var user = await CliUser.WithKeysAsync(await chains.GetAsync(ChainKind.Sandbox));
        string[] deploy =
        [
            "contract",
            "deploy",
            $"{await user.Chain.DeclareAsync("token")}",
            "'Tea'",
            "'TEA'",
            "6",
            "--yes",
        ];
        var token = (await user.JsonAsync([.. deploy, .. user.Payer])).GetProperty("contract").GetString()!;
        Assert.Equal("deployed_already", (await user.JsonAsync(deploy)).GetProperty("status").GetString());
        Assert.Equal("6", await user.Shell.SucceedsAsync("call", token, "decimals"));

        const string Much = "340282366920938463463374607431768211457";
        var arguments = user.Shell.Save("mint.json", $$"""{ "amount": {{Much}}, "recipient": "0xabc" }""");
        await user.JsonAsync(["invoke", token, "mint", "--args", arguments, "--yes", .. user.Payer]);
        await user.JsonAsync(["invoke", token, "approve", "0xdef", "5", "--yes", .. user.Payer]);
        var balance = await user.JsonAsync("call", token, "balance_of", "0xabc");
        Assert.Equal(Much, balance.GetProperty("result").GetString());

        var transfers = (await user.JsonAsync("events", token, "--name", "Transfer")).GetProperty("events");
        var minted = Assert.Single(transfers.EnumerateArray());
        Assert.Equal(Much, minted.GetProperty("fields").GetProperty("value").GetString());
        var before = $"{minted.GetProperty("block").GetUInt64() - 1}";
        Assert.Equal("0", await user.Shell.SucceedsAsync("call", token, "balance_of", "0xabc", "--block", before));
        Assert.False((await user.JsonAsync("events", token, "--limit", "1")).GetProperty("complete").GetBoolean());
        Assert.Contains(
            "The ABI has no such event.",
            await user.Shell.SucceedsAsync("events", token, "--abi", user.Shell.Save("empty.json", "[]"))
        );
    }

    [Fact]
    public async Task A_call_is_shown_before_it_is_signed_and_its_strings_cannot_steer_the_terminal()
    {
        using var user = await CliUser.WithKeysAsync(await chains.GetAsync(ChainKind.Sandbox));
        var probe = await user.Chain.DeployAsync("probe", 1u);

        // The felts of a short ByteArray are also those of announce(keys: [], data: [...], times).
        var abi = user.Shell.Save(
            "abi.json",
            """
            [{"type": "function", "name": "announce", "inputs": [{"name": "keys", "type": "felt"},
              {"name": "length", "type": "felt"}, {"name": "note", "type": "core::byte_array::ByteArray"},
              {"name": "times", "type": "felt"}]}]
            """
        );
        var nonce = await user.Chain.Payer.GetNonceAsync();
        user.Shell.Typed = new(["n"]);
        var (exitCode, _, shown) = await user.Shell.RunAsync([
            "invoke",
            $"{probe}",
            "announce",
            "0",
            "3",
            "\u001b[2J\u202e\nto: x",
            "1",
            "--abi",
            abi,
            .. user.Payer,
        ]);

        Assert.Equal(1, exitCode);
        Assert.Contains($"Call announce on {probe}, from {user.Chain.Payer.Address}", shown);
        Assert.Contains("""  note: "\u001b[2J\u202e\u000ato: x" """.TrimEnd(), shown);
        Assert.Contains("Fee: about", shown);
        Assert.Equal(nonce, await user.Chain.Payer.GetNonceAsync());
    }

    [Fact]
    public async Task A_guarded_account_calls_within_its_cap_and_no_payer_stands_in_for_it()
    {
        using var user = await CliUser.WithAccountAsync(chains, ChainKind.Sandbox);
        user.Shell.Variables["GUARDIAN_PAYER"] = user.Payer[1];
        user.Shell.Variables["GUARDIAN_PAYER_KEYSTORE"] = user.Payer[3];
        string[] pay = ["invoke", "STRK", "transfer", "0xabc", $"{TestChain.Tokens(60)}", "--yes"];

        Assert.Contains("Give one --keystore", await user.Shell.FailsAsync(pay));
        var sent = await user.JsonAsync([.. pay, .. user.Owner.Flags]);
        Assert.Equal(user.Account, sent.GetProperty("account").Deserialize<Address>());
        Assert.Contains("over the cap", await user.Shell.FailsAsync([.. pay, .. user.Owner.Flags]));
        Assert.Contains("window: 86400", await user.Shell.SucceedsAsync("call", $"{user.Account}", "get_state"));
    }

    [Theory]
    [InlineData("It has balance_of, balanceOf", "call", "STRK", "balance")]
    [InlineData("takes 1 value (account), but got 0", "call", "STRK", "balance_of")]
    [InlineData("balance_of.account must be an address", "call", "STRK", "balance_of", "bob")]
    [InlineData("Argument 1:", "call", "STRK", "balance_of", "[1,")]
    [InlineData("Argument 1:", "call", "STRK", "balance_of", "\"\\ud800\"")]
    [InlineData("No contract is deployed at 0x404", "call", "0x404", "name")]
    [InlineData("transfer.amount is out of range for a u256", "invoke", "STRK", "transfer", "0x1", "-5")]
    [InlineData("Nobody was named to send this", "invoke", "STRK", "transfer", "0x1", "5")]
    [InlineData("has no event 'Sent'", "events", "STRK", "--name", "Sent")]
    [InlineData("is past the node's latest", "events", "STRK", "--from", "99999999")]
    [InlineData("0x404 is not declared", "contract", "deploy", "0x404")]
    public async Task A_mistake_is_named(string expected, params string[] args)
    {
        using var user = await CliUser.WithKeysAsync(await chains.GetAsync(ChainKind.Sandbox));
        Assert.Contains(expected, await user.Shell.FailsAsync(args));
    }
}
