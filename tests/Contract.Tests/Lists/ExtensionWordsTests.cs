using System.Text.Json;
using Guardian.Protocol;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;

namespace Guardian.Contract.Tests.Lists;

/// <summary>A voter signs what these sentences say, so none of the extension may be missing from them.</summary>
public sealed class ExtensionWordsTests
{
    private static readonly (Address Eth, Address Usdc) Tokens = (Token.Eth.Address, Token.Usdc.Address);
    private static readonly Policy Plain = new([Cap.OfShare(Tokens.Eth, 1000), Cap.OfShare(Tokens.Usdc, 1000)]);

    private static readonly Policy Extended = Plain with
    {
        Calls =
        [
            ListedCall.Of(new(0xa1u), "redeem", 2),
            new(new(0xa2u), 0x5eu) { Pins = [new(0, 9u)], Takes = [Tokens.Eth] },
            ListedCall.Of(new(0xa3u), "swap"),
        ],
        Trusted = [new(new(0xb1u), [Tokens.Eth])],
        Total = new(5_000_000_000u, [new(Tokens.Eth, 3_000_000_000u), new(Tokens.Usdc, TestChain.Tokens(1))]),
        AllowLogins = true,
    };

    [Fact]
    public void A_ballot_says_every_part_of_the_extension()
    {
        var text = string.Join('\n', BallotWords.Of(ChainIds.Mainnet, new NewPolicy(Extended)).Lines);
        Assert.Contains("at most 5,000 in total, where 1 ETH counts as 3,000, and 1 USDC counts as 1.", text);
        Assert.Contains($"It can send ETH to {new Address(0xb1u)} with no cap.", text);
        Assert.Contains($"redeem of {new Address(0xa1u)}, if in the calldata felt 2 is the account.", text);
        Assert.Contains(
            $"entry point 0x5e of {new Address(0xa2u)}, if in the calldata felt 0 is 0x9. What that takes of ETH counts.",
            text
        );
        Assert.Contains($"swap of {new Address(0xa3u)}, with any arguments.", text);
        Assert.Contains("It can sign messages to log in.", text);
    }

    [Fact]
    public void A_ballot_says_whether_the_list_stays_or_ends_and_a_policy_with_none_is_warned_of()
    {
        Assert.Contains("stay as they are", BallotWords.Of(ChainIds.Mainnet, new NewPolicy(Plain)).Lines[^1]);
        Assert.Contains(
            "ANY contract",
            BallotWords.Of(ChainIds.Mainnet, new NewPolicy(Plain) { DropsExtension = true }).Lines[^1]
        );
        Assert.Equal((true, false), (Warns(Plain), Warns(Plain with { Calls = [] })));

        static bool Warns(Policy policy) =>
            PolicyWords.Warnings(ChainIds.Mainnet, policy).Any(warning => warning.Contains("lists no calls"));
    }

    [Fact]
    public void The_extension_survives_json()
    {
        var json = JsonSerializer.Serialize(Extended, ProtocolJson.Options);
        Assert.Equal(
            Calldata.ExtensionOf(Extended),
            Calldata.ExtensionOf(JsonSerializer.Deserialize<Policy>(json, ProtocolJson.Options)!)
        );
    }
}
