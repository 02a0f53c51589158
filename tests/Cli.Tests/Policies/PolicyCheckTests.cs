using System.Text;
using System.Text.Json.Nodes;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Policies;

public sealed class PolicyCheckTests : IDisposable
{
    private static readonly string Example = Path.Combine(Prerequisites.Repository, "examples", "policy.json");

    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Fact]
    public async Task The_example_is_explained_in_words()
    {
        var (exitCode, output, error) = await shell.RunAsync("policy", "check", Example);
        Assert.Equal(0, exitCode);
        Assert.Contains("at most 55 % of your STRK.", output);
        Assert.Contains("at most 10 % of your ETH, and no more than 0.5 ETH.", output);
        Assert.Contains("at most 1,000 USDC.", output);
        Assert.Contains($"USDC means the native token, {Token.Usdc.Address}", output);
        Assert.Contains("at most 2,500 in total, where 1 USDC counts as 1, and 1 STRK counts as 0.1,", output);
        Assert.Contains("(the AVNU exchange), if in the calldata felt 8 is the account.", output);
        Assert.StartsWith("Warning: With no answer key", Assert.Single(error.TrimEnd().Split('\n')));
    }

    [Fact]
    public async Task Every_field_is_read_and_the_normal_form_reads_back_on_any_chain()
    {
        using var answerKey = PrivateKey.Generate();
        var normal = await NormaliseAsync(
            $$"""
            { /* any case */ "Caps": { "usdc": "1 000 usdc",
                "0xABC": { "Amount": "1.5", "decimals": 2, "share": "1%" }, },
              "WINDOW": "2 Days", "securityPeriod": "36h", "fee budget": "0.25 STRK", "allow-unlisted": "yes",
              "allow_permits": true, "answer_keys": [{ "hash": "0x7" }, { "public_key": "{{answerKey.PublicKey}}" }],
              "alert_share": "12.34 %", "drain_share": "100%", "act_on_silence": false, }
            """
        );
        var expected = JsonNode.Parse(
            $$"""
            { "caps": [{ "token": "0xabc", "basis_points": 100, "units": "150" },
                       { "token": "{{Token.Usdc.Address}}", "units": "1000000000" }],
              "window_seconds": 172800, "security_period_seconds": 129600, "fee_budget_units": "250000000000000000",
              "allow_unlisted": true, "allow_permits": true,
              "answer_keys": [{ "hash": "0x7" }, { "hash": "{{AnswerKeys.Hash(answerKey.PublicKey)}}" }],
              "alert_basis_points": 1234, "drain_basis_points": 10000, "act_on_silence": false }
            """
        );
        Assert.Equal(expected!.ToJsonString(), JsonNode.Parse(normal)!.ToJsonString());
        Assert.Equal(normal, await NormaliseAsync(normal));
        Assert.Equal(normal, await NormaliseAsync(normal, "--chain", "SN_SEPOLIA"));
    }

    [Theory]
    [InlineData("'55%'", 5500, null)]
    [InlineData("'0%'", null, "0")]
    [InlineData("'0%, 5 USDC'", null, "0")]
    [InlineData("'1,250.5 USDC'", null, "1250500000")]
    [InlineData("'1,000,000 USDC'", null, "1000000000000")]
    [InlineData("'0.000001000 USDC'", null, "1")]
    [InlineData("'7 units'", null, "7")]
    [InlineData("'55%, 1000 USDC'", 5500, "1000000000")]
    [InlineData("'1000 USDC and 55 %'", 5500, "1000000000")]
    [InlineData("['55%', '1000USDC']", 5500, "1000000000")]
    [InlineData("{'share': '55%', 'amount': '1000 USDC'}", 5500, "1000000000")]
    public async Task A_cap_is_read_exactly(string written, int? basisPoints, string? units)
    {
        var normal = await NormaliseAsync($"{{'caps': {{'USDC': {written}}}}}".Replace('\'', '"'));
        var cap = JsonNode.Parse(normal)!["caps"]![0]!;
        Assert.Equal((basisPoints, units), ((int?)cap["basis_points"], (string?)cap["units"]));
        Assert.Equal(normal, await NormaliseAsync(normal));
    }

    [Theory]
    [InlineData("'USDC': '1,000 USDC'", "caps.USDC: '1,000' is ambiguous: write 1000 or 1.")]
    [InlineData("'USDC': '1,000'", "'1,000' is ambiguous")]
    [InlineData("'USDC': '1.000 USDC'", "'1.000' is ambiguous")]
    [InlineData("'USDC': '0,5 USDC'", "decimal point")]
    [InlineData("'USDC': '1.0000001 USDC'", "too many decimals: USDC has 6")]
    [InlineData("'USDC': '1.005%'", "too many decimals")]
    [InlineData("'USDC': 55", "needs the token's symbol")]
    [InlineData("'USDC': '-5 USDC'", "not a number")]
    [InlineData("'USDC': '101%'", "more than 100%")]
    [InlineData("'USDC': '5%, 6%'", "one share")]
    [InlineData("'USDC': null", "not null")]
    [InlineData("'USDC': {}", "needs a share")]
    [InlineData("'USDC': {'share': 55}", "percent sign")]
    [InlineData("'USDC': {'shore': '5%'}", "The nearest known one is 'share'")]
    [InlineData("'USDC': {'amount': '5 USDC', 'decimals': 18}", "USDC has 6 decimals, not 18")]
    [InlineData("'USDC.e': '5 USDC'", "'5 USDC' is ambiguous")]
    [InlineData("'0x123': {'amount': '5 USDC', 'decimals': 6}", "'5 USDC' is ambiguous")]
    [InlineData("'0x123': '5 FOO'", "give its decimals")]
    [InlineData("'0x0': '5%'", "Zero is nobody's address")]
    [InlineData("'DOGE': '5%'", "'DOGE' is not a known token on SN_MAIN")]
    [InlineData("'ETH': '5%', 'eth': '50%'", "The cap of ETH is given twice")]
    [InlineData("'ETH': '99999999999999 ETH'", "too large")]
    public Task A_bad_cap_is_refused_by_name(string caps, string expected) =>
        AssertRefusedAsync($"{{'caps': {{{caps}}}}}", expected);

    [Theory]
    [InlineData("'windw': '1 day'", "Unknown key 'windw'. The nearest known one is 'window'.")]
    [InlineData("'window': '1 day', 'Window': '2 days'", "'window' is given twice")]
    [InlineData("'window': '1 day', 'window_seconds': 86400", "given twice")]
    [InlineData("'window': '6 hours'", "window: '6 hours' is not a multiple of 4 hours")]
    [InlineData("'window': 24", "needs a unit of time")]
    [InlineData("'security_period': '59 minutes'", "not from 1 hour to 30 days")]
    [InlineData("'security_period': '31 days'", "not from 1 hour to 30 days")]
    [InlineData("'security_period': '3 m'", "needs a unit of time")]
    [InlineData("'fee_budget': '0.0000001 STRK'", "a fee budget has 6")]
    [InlineData("'fee_budget': '1000001 STRK'", "more than a million")]
    [InlineData("'fee_budget': '1 ETH'", "this amount is of STRK")]
    [InlineData("'alert_share': '0%'", "at least 0.01%")]
    [InlineData("'allow_permits': 'maybe'", "neither true nor false")]
    [InlineData("'answer_keys': ['0x1']", "answer_keys[1]: Write {")]
    [InlineData("'answer_keys': [{'public_key': '0x5'}]", "no Stark public key")]
    [InlineData("'answer_keys': [{'hash': '0x5'}, {'hash': '0x05'}]", "given twice")]
    [InlineData("'guardians': []", "Use --guardian")]
    [InlineData("'window': [[[[[[[[1]]]]]]]]", "depth of 8")]
    [InlineData("'window': '\\ud800'", "not valid Unicode")]
    [InlineData("'\\ud800': 1", "not valid Unicode")]
    [InlineData("\n“window”: 1", "line 2: Put keys and text in straight double quotes")]
    [InlineData("'a\\u001b[2J\\u202e': 1", "Unknown key 'a [2J '")]
    public Task A_bad_setting_is_refused_by_name(string members, string expected) =>
        AssertRefusedAsync($"{{'caps': {{}}, {members}}}", expected);

    [Fact]
    public async Task Lists_and_files_have_limits()
    {
        static string Many(int count, Func<int, string> item) =>
            string.Join(',', Enumerable.Range(1, count).Select(item));

        await AssertRefusedAsync("{}", "'caps' is missing");
        await AssertRefusedAsync($"{{'caps': {{{Many(17, i => $"'0x{i}': '1%'")}}}}}", "at most 16 caps");
        await AssertRefusedAsync(
            $"{{'caps': [], 'answer_keys': [{Many(33, i => $"{{'hash': '0x{i}'}}")}]}}",
            "at most 32"
        );
        await AssertRefusedAsync($"{{'caps': []{new string(' ', 65536)}}}", "limit of 64 KiB");
    }

    [Fact]
    public async Task Weak_choices_draw_warnings()
    {
        using var guardian = PrivateKey.Generate();
        var file = shell.Save(
            "weak.json",
            $$"""
            { "caps": { "STRK": "95%", "USDC": "5%" }, "allow_permits": true, "security_period": "2 hours",
              "window": "4 hours", "fee_budget": "5000 STRK",
              "answer_keys": [{ "public_key": "{{guardian.PublicKey}}" }] }
            """
        );
        var (exitCode, _, error) = await shell.RunAsync("policy", "check", file, "--guardian", $"{guardian.PublicKey}");
        Assert.Equal(0, exitCode);
        Assert.All(
            [
                "nearly all",
                "USDC.e, has no cap",
                "sign a permit",
                "matures in 2 hours",
                "every 4 hours",
                "burn 5,000 STRK",
                "With no recovery key",
                "Any one guardian is a quorum",
                "also a party's key",
            ],
            warning => Assert.Contains(warning, error)
        );
    }

    [Fact]
    public async Task A_file_from_Windows_gives_the_same_policy()
    {
        var text = File.ReadAllText(Example);
        var saved = shell.Save("windows.json", Encoding.Unicode.GetBytes("\uFEFF" + text.ReplaceLineEndings("\r\n")));
        Assert.Equal(await NormaliseAsync(text), (await shell.RunAsync("policy", "check", saved, "--json")).Output);
    }

    private async Task AssertRefusedAsync(string policy, string expected) =>
        Assert.Contains(
            expected,
            await shell.FailsAsync("policy", "check", shell.Save("policy.json", policy.Replace('\'', '"')), "--json")
        );

    private async Task<string> NormaliseAsync(string policy, params string[] more)
    {
        var (exitCode, output, error) = await shell.RunAsync([
            "policy",
            "check",
            shell.Save("policy.json", policy),
            "--json",
            .. more,
        ]);
        Assert.True(exitCode == 0, error);
        return output;
    }
}
