using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Protocol.Input;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;
using Guardian.Starknet.Abi;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;

namespace Guardian.Cli.Tests.Inputs;

/// <summary>Files as other wallets, SDKs and contracts write them.</summary>
public sealed class RealInputTests : IDisposable
{
    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Fact]
    public async Task Every_listed_case_gives_its_result()
    {
        var cases = JsonElement.Parse(File.ReadAllText(Input("cases.json"))).EnumerateArray().ToList();
        Assert.NotEmpty(cases);
        await Assert.AllAsync(cases, async each =>
        {
            var arguments = each.GetProperty("argv")
                .Deserialize<string[]>()!
                .Select(word => File.Exists(Input(word)) ? Input(word) : word);
            var (exitCode, output, error) = await shell.RunAsync([.. arguments]);
            var expected = each.GetProperty("expect").GetString()!;
            Assert.Contains(expected, output + error);
            Assert.Equal(expected == "checksum" ? 1 : 0, exitCode);
        });
    }

    [Fact]
    public void A_u256_may_be_written_as_low_and_high()
    {
        var call = Assert.Single(CallsFile.Read(Input("low-high-a.json"), ChainIds.Mainnet));
        Assert.Equal([0xb0u, 5u, 0u], call.Calldata);

        var function = ContractAbi
            .Parse(
                """[{"type":"function","name":"f","inputs":[{"name":"x","type":"core::integer::u256"}],"outputs":[],"state_mutability":"view"}]"""u8
            )
            .FindFunction("f")!;
        Assert.Equal([5u, 1u], function.EncodeArguments(JsonElement.Parse("""[{"high":1,"low":"5"}]""")));
        Assert.Contains(
            "high",
            Assert.Throws<FormatException>(() => function.EncodeArguments(JsonElement.Parse("""[{"low":5}]"""))).Message
        );
    }

    [Fact]
    public void A_u96_keeps_to_its_range()
    {
        var limb = ContractAbi.Parse(File.ReadAllBytes(Input("u96-a.json"))).FindFunction("limb")!;
        Felt largest = (UInt128.One << 96) - 1;
        Assert.Equal([largest], limb.EncodeArguments(JsonElement.Parse($"[\"{largest}\"]")));
        Assert.Contains("79228162514264337593543950335", JsonSerializer.Serialize(limb.DecodeResult([largest])));
        Assert.Throws<FormatException>(() => limb.EncodeArguments(JsonElement.Parse($"[\"{largest + Felt.One}\"]")));
        Assert.Throws<FormatException>(() => limb.DecodeResult([largest + Felt.One]));
    }

    [Fact]
    public void A_secp256k1_point_is_two_u256()
    {
        var signer = ContractAbi.Parse(File.ReadAllBytes(Input("secp-point-a.json"))).FindFunction("signer")!;
        Assert.Equal("""{"x":"1","y":"2"}""", JsonSerializer.Serialize(signer.DecodeResult([1u, 0u, 2u, 0u])));
    }

    [Fact]
    public async Task A_missing_sender_is_whoever_paid_the_fee()
    {
        var block = JsonNode.Parse(File.ReadAllText(Input("component-transfer-a.json")))!;
        var entry = block["transactions"]![0]!;
        entry["transaction"]!.AsObject().Remove("sender_address");
        string[] Backtest() =>
            ["backtest", "0xada", shell.Save("block.json", block.ToJsonString()), "--policy", Input("cap-100.json")];
        Assert.Contains("has no sender_address", await shell.FailsAsync(Backtest()));

        entry["receipt"]!["actual_fee"]!["amount"] = "0x7";
        entry["receipt"]!["events"]!
            .AsArray()
            .Add(
                JsonNode.Parse(
                    $$"""{"from_address":"{{Token.Strk.Address}}","keys":["{{Keccak.Selector("Transfer")}}","0xada","0x5e9"],"data":["0x7","0x0"]}"""
                )
            );
        Assert.Contains("would have stopped 1", await shell.SucceedsAsync(Backtest()));
    }

    [Fact]
    public void A_component_may_put_its_name_before_a_token_event()
    {
        var (component, approval, token) = (
            Keccak.Selector("ERC20Event"),
            Keccak.Selector("Approval"),
            new Address(9u)
        );
        var expected = new TokenEvent(token, true, new(1u), new(2u), 5u);
        Assert.Equal(expected, TokenEvent.Read(new Event(token, [component, approval, 1u, 2u], [5u, 0u])));
        Assert.Equal(expected, TokenEvent.Read(new Event(token, [component, approval], [1u, 2u, 5u, 0u])));
        Assert.Null(TokenEvent.Read(new Event(token, [component, approval, 1u, 2u, 5u, 0u], [])));
    }

    [Theory]
    [InlineData("\"epoch\":", "\"epock\":", "'ballot.epock' is not part of a ballot")]
    [InlineData("\"epoch\":", "\"epoch\": 1, \"epoch\":", "'ballot.epoch' is given twice")]
    [InlineData("\"epoch\":", "\"epoch\": true, \"x\":", "'ballot.epoch' has a value of the wrong kind")]
    [InlineData("\"ballot\":", "\"ballot\": {}, \"x\":", "'ballot' lacks 'chain_id'")]
    [InlineData("\"ballot\":", "\"ballot\": null, \"x\":", "null")]
    [InlineData("\"type\": \"", "\"type\": \"x", "has the unknown type 'x")]
    [InlineData("\"ballot\":", "\"ballot\"", "Invalid JSON on line 2")]
    public async Task A_faulty_ballot_is_explained_in_plain_words(string part, string replacement, string expected)
    {
        var ballot = File.ReadAllText(
            Path.Combine(Prerequisites.Repository, "tests", "releases", "0.1.0", "ballot.json")
        );
        var error = await shell.FailsAsync("vote", shell.Save("ballot.json", ballot.Replace(part, replacement)));
        Assert.Contains(expected, error);
        Assert.DoesNotMatch(@"\.NET|System\.|Guardian\.|constructor", error);
    }

    [Fact]
    public async Task An_error_in_the_settings_names_the_editors_line() =>
        Assert.Contains(
            "on line 3:",
            await shell.FailsAsync("serve", "--config", shell.Save("guardian.json", "{\n\"a\": 1,\n\"b\" 2\n}"))
        );

    private static string Input(string name) => Prerequisites.SharedData(Path.Combine("inputs", name));
}
