using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Policies;

public sealed class ListedPolicyTests : IDisposable
{
    private const string Abi = """
        [{ "type": "struct", "name": "core::integer::u256", "members": [{ "name": "low", "type": "core::integer::u128" }, { "name": "high", "type": "core::integer::u128" }] },
         { "type": "function", "name": "swap", "outputs": [], "state_mutability": "external", "inputs": [
            { "name": "amount", "type": "core::integer::u256" },
            { "name": "to", "type": "core::starknet::contract_address::ContractAddress" },
            { "name": "route", "type": "core::array::Array::<core::felt252>" },
            { "name": "refund_to", "type": "core::starknet::contract_address::ContractAddress" }] }]
        """;

    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Fact]
    public async Task The_new_keys_read_back_from_the_normal_form()
    {
        var file = shell.Save(
            "policy.json",
            """
            { "caps": { "ETH": "10%", "USDC": "5%" }, "Allow Logins": "yes",
              "calls": [" AVNU ", "starkgate", { "contract": "0x9", "entry_point": "pay", "self_at": 2, "pins": { "0": 7 }, "takes": "eth" }],
              "trusted": [{ "address": "0x8", "tokens": ["usdc"] }],
              "total": { "amount": "5000", "weights": { "ETH": 3000, "USDC": 1 } } }
            """
        );
        var policy = PolicyFile.Read(file, ChainIds.Mainnet);

        Assert.Equal((Amount)5_000_000_000, policy.Total!.Amount);
        Assert.Equal(
            (Amount)3_002_000_000,
            policy.Total.Of([(Token.Eth.Address, TestChain.Tokens(1)), (Token.Usdc.Address, 2_000_000u)])
        );
        Assert.True(
            policy.AllowLogins
                && policy.Trusts(Token.Usdc.Address, new(8u))
                && !policy.Trusts(Token.Eth.Address, new(8u))
        );
        Assert.True(policy.Calls![0].Allows(new(5u), Call.Of(new(9u), "pay", 7u, 0u, 5u)));
        Assert.False(policy.Calls[0].Allows(new(5u), Call.Of(new(9u), "pay", 7u, 0u, 6u)));

        // Two of AVNU's, and the one bridge whose token has a cap.
        Assert.Equal(4, policy.Calls.Count);
        var normal = shell.Save("normal.json", (await shell.RunAsync("policy", "check", file, "--json")).Output);
        Assert.Equal(Calldata.ExtensionOf(policy), Calldata.ExtensionOf(PolicyFile.Read(normal, ChainIds.Sepolia)));
    }

    [Theory]
    [InlineData("\"calls\": [\"uniswap\"]", "calls[1]: 'uniswap' is not a preset")]
    [InlineData("\"calls\": [\"vault\"]", "Write vault:ADDRESS")]
    [InlineData("\"calls\": [\"avnu:0x5\"]", "takes no address")]
    [InlineData("\"calls\": [{ \"contract\": \"0x5\" }]", "'entry_point' is missing")]
    [InlineData("\"calls\": [{ \"contract\": \"0x5\", \"entry_point\": \"0x12\" }]", "A hash goes under 'selector'")]
    [InlineData(
        "\"calls\": [{ \"contract\": \"0x5\", \"entry_point\": \"a\", \"self_at\": [1], \"pins\": { \"1\": 2 } }]",
        "pinned twice"
    )]
    [InlineData("\"trusted\": [\"0x5\"]", "An exchange credits only some tokens")]
    [InlineData(
        "\"calls\": [\"vault:0x5\"], \"trusted\": [{ \"address\": \"0x5\", \"tokens\": \"STRK\" }]",
        "is a listed contract"
    )]
    [InlineData("\"total\": { \"amount\": 5, \"weights\": { \"ETH\": 1 } }", "which has no cap")]
    public async Task A_mistake_is_named(string member, string expected) =>
        Assert.Contains(
            expected,
            await shell.FailsAsync(
                "policy",
                "check",
                shell.Save("policy.json", $$"""{ "caps": { "STRK": "10%" }, {{member}} }""")
            )
        );

    [Theory]
    [InlineData("[]", 0, "pins nothing")]
    [InlineData("[2]", 0, null)]
    [InlineData("[2, 5]", 1, "pins offset 5, which follows the start of 'route'")]
    public async Task An_entry_is_checked_against_its_abi(string offsets, int expectedCode, string? expected)
    {
        var file = shell.Save(
            "policy.json",
            $$"""
            { "caps": { "STRK": "10%" }, "fee_budget": "50 STRK", "answer_keys": [{ "hash": "0x1" }],
              "calls": [{ "contract": "0x5", "entry_point": "swap", "self_at": {{offsets}} }] }
            """
        );

        var (exitCode, _, error) = await shell.RunAsync(
            "policy",
            "check",
            file,
            "--abi",
            $"0x5={shell.Save("abi.json", Abi)}"
        );

        Assert.Equal(expectedCode, exitCode);
        if (expected is null)
            Assert.Empty(error);
        else
            Assert.Contains(expected, error);
    }

    [Fact]
    public async Task A_new_policy_with_every_preset_fits_an_account_and_has_no_weak_choice()
    {
        string[] caps =
        [
            .. Token.KnownOn(ChainIds.Mainnet).SelectMany(token => new[] { "--cap", $"{token.Symbol}=10%" }),
        ];
        string[] presets =
        [
            .. "staking staking:0x5 avnu ekubo vesu vesu:0x6 endur starkgate vault:0x7"
                .Split(' ')
                .SelectMany(name => new[] { "--calls", name }),
        ];

        var (_, written, notes) = await shell.RunAsync([
            "policy",
            "new",
            .. caps,
            .. presets,
            "--answer-key",
            $"{PrivateKey.Generate().PublicKey}",
        ]);

        var file = shell.Save("policy.json", written);
        Assert.Equal("", (await shell.RunAsync("policy", "check", file)).Error);
        Assert.Contains("the fee budget buys about 395 transfers or 174 swaps", notes);
        Assert.Equal(45, PolicyFile.Read(file, ChainIds.Mainnet).Calls!.Count);
    }

    [Fact]
    public async Task A_new_policy_gives_a_vaults_shares_no_cap()
    {
        var (_, written, _) = await shell.RunAsync(
            "policy",
            "new",
            "--cap",
            "STRK=10%",
            "--cap",
            "0x7=10%",
            "--calls",
            "vault:0x7"
        );

        Assert.Equal(
            Token.Strk.Address,
            Assert.Single(PolicyFile.Read(shell.Save("policy.json", written), ChainIds.Mainnet).Caps).Token
        );
        Assert.Contains("0x7 is a vault's shares, so it has no cap", written);
    }

    [Fact]
    public async Task On_a_terminal_it_asks_until_each_reply_makes_sense()
    {
        shell.Typed = new(["", "lots", "0.5 ETH", "uniswap", "Avnu, endur", ""]);

        var (exitCode, written, error) = await shell.RunAsync("policy", "new", "--chain", "SN_SEPOLIA");

        Assert.Equal(0, exitCode);
        Assert.Contains("'uniswap' is not a preset", error);
        var policy = PolicyFile.Read(shell.Save("policy.json", written), ChainIds.Sepolia);
        Assert.Equal(Cap.OfShare(Token.Strk.Address, 1000), policy.CapOf(Token.Strk.Address));
        Assert.Equal(Cap.OfAmount(Token.Eth.Address, TestChain.Tokens(1) / 2u), policy.CapOf(Token.Eth.Address));
        Assert.Equal(9, policy.Calls!.Count);
    }
}
