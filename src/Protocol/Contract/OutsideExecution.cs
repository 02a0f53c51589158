using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Guardian.Starknet.Messages;

namespace Guardian.Protocol.Contract;

/// <summary>Calls that the signer signs and another account sends (SNIP-9, version 2). The caps still apply.</summary>
/// <param name="Nonce">Any value that the account has not used in an outside execution before.</param>
/// <param name="After">It runs strictly after this second, and strictly before <paramref name="Before"/>.</param>
internal sealed record OutsideExecution(
    Felt ChainId,
    Address Account,
    IReadOnlyList<Call> Calls,
    Felt Nonce,
    DateTimeOffset After,
    DateTimeOffset Before
)
{
    /// <summary>The caller that stands for any account.</summary>
    public static Address AnyCaller { get; } = new(Felt.FromShortString("ANY_CALLER"));

    /// <summary>The only account that may send it.</summary>
    public Address Caller { get; init; } = AnyCaller;

    /// <summary>One with a fresh nonce, which any account may send from now until <paramref name="before"/>.</summary>
    public static OutsideExecution For(Felt chainId, Address account, IReadOnlyList<Call> calls, DateTimeOffset before)
    {
        var nonce = BitConverter.ToUInt128(RandomNumberGenerator.GetBytes(16));
        return new(chainId, account, calls, nonce, DateTimeOffset.UnixEpoch, before);
    }

    /// <summary>The SNIP-12 revision 1 JSON, which any wallet or SDK can show and sign.</summary>
    public string ToTypedData()
    {
        Member[] domain =
        [
            new("name", "shortstring", "Account.execute_from_outside"),
            new("version", "shortstring", "2"),
            new("chainId", "shortstring", ChainId.ToString()),
            new("revision", "shortstring", "1"),
        ];
        Member[] message =
        [
            new("Caller", "ContractAddress", Caller.ToString()),
            new("Nonce", "felt", Nonce.ToString()),
            new("Execute After", "u128", After.ToUnixTimeSeconds()),
            new("Execute Before", "u128", Before.ToUnixTimeSeconds()),
            new("Calls", "Call*", new JsonArray([.. Calls.Select(call => Values(Members(call)))])),
        ];
        var types = new JsonObject
        {
            ["StarknetDomain"] = Type(domain),
            ["OutsideExecution"] = Type(message),
            ["Call"] = Type(Members(new(default, default, []))),
        };
        return new JsonObject
        {
            ["types"] = types,
            ["primaryType"] = "OutsideExecution",
            ["domain"] = Values(domain),
            ["message"] = Values(message),
        }.ToJsonString();
    }

    /// <exception cref="FormatException">A value is out of its range.</exception>
    public Felt Hash() => TypedData.Parse(ToTypedData()).MessageHash(Account);

    /// <summary>The call that runs it, given the signer's signature on <see cref="Hash"/>.</summary>
    public Call ToCall(Signature signature) =>
        Call.Of(
            Account,
            "execute_from_outside_v2",
            [
                Caller,
                Nonce,
                Calldata.Of(After),
                Calldata.Of(Before),
                .. Call.Multicall(Calls),
                2u,
                signature.R,
                signature.S,
            ]
        );

    private static Member[] Members(Call call) =>
        [
            new("To", "ContractAddress", call.To.ToString()),
            new("Selector", "selector", call.Selector.ToString()),
            new("Calldata", "felt*", new JsonArray([.. call.Calldata.Select(felt => (JsonNode)felt.ToString())])),
        ];

    private static JsonArray Type(Member[] members) =>
        new([.. members.Select(member => new JsonObject { ["name"] = member.Name, ["type"] = member.Type })]);

    private static JsonObject Values(Member[] members) =>
        new(members.Select(member => KeyValuePair.Create<string, JsonNode?>(member.Name, member.Value)));

    private sealed record Member(string Name, string Type, JsonNode Value);
}
