using System.Text.Json.Nodes;
using Guardian.Protocol.Input;

namespace Guardian.Protocol.Policies;

/// <summary>The trusted recipients of a policy file.</summary>
internal static class TrustedEntries
{
    /// <summary>In order of address; null for none.</summary>
    public static List<TrustedRecipient>? Read(UserJson json, Felt chainId) =>
        json.Items().Select(item => ReadEntry(item, chainId)).OrderBy(recipient => recipient.Address).ToList()
            is [_, ..] all
            ? all
            : null;

    public static JsonObject Write(TrustedRecipient recipient) =>
        new()
        {
            ["address"] = $"{recipient.Address}",
            ["tokens"] = new JsonArray([.. recipient.Tokens.Select(token => (JsonNode)$"{token}")]),
        };

    private static TrustedRecipient ReadEntry(UserJson json, Felt chainId)
    {
        var members = json.IsObject ? json.Members("address", "tokens") : [];
        return members.Count == 2
            ? new(
                members["address"].Read(Identifiers.Address),
                [
                    .. members["tokens"]
                        .OneOrMore()
                        .Select(item => item.Read(text => TokenInput.Parse(chainId, text).Address))
                        .Order(),
                ]
            )
            : throw json.Error(
                """Write { "address": "0x...", "tokens": ["ETH"] }. An exchange credits only some tokens."""
            );
    }
}
