using System.Text.Json.Nodes;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Policies;

/// <summary>The total of a policy file: <c>{ "amount": 5000, "weights": { "ETH": 3000, "USDC": 1 } }</c>.</summary>
internal static class TotalEntry
{
    /// <summary>A weight is kept in millionths for each 10^18 of the token's smallest unit.</summary>
    private const int WeightDecimals = TotalCap.Decimals + 18;

    public static TotalCap Read(UserJson json, Felt chainId)
    {
        var members = json.Members("amount", "millionths", "weights");
        var amount = members.Either(
            "amount",
            text => Decimals.Scale(text, TotalCap.Decimals, "a total"),
            "millionths",
            text => Amount.Parse(text)
        );
        return amount is { } given && members.TryGetValue("weights", out var weights)
            ? new(
                given,
                [
                    .. weights
                        .Entries()
                        .Select(entry => Weight(entry.Key, entry.Value, chainId))
                        .OrderBy(weight => weight.Token),
                ]
            )
            : throw json.Error("""Write { "amount": 5000, "weights": { "ETH": 3000, "USDC": 1 } }.""");
    }

    public static JsonObject Write(TotalCap total) =>
        new()
        {
            ["millionths"] = $"{total.Amount}",
            ["weights"] = new JsonObject(
                total.Weights.Select(weight =>
                    KeyValuePair.Create<string, JsonNode?>(
                        $"{weight.Token}",
                        new JsonObject { ["value"] = $"{weight.Value}" }
                    )
                )
            ),
        };

    private static TokenWeight Weight(string name, UserJson json, Felt chainId)
    {
        var members = json.IsObject ? json.Members("counts_as", "decimals", "value") : new() { ["counts_as"] = json };
        var decimals = members.GetValueOrDefault("decimals")?.Read(text => Quantities.Whole(text, 0, WeightDecimals));
        var token = json.WithPath(() => TokenInput.Parse(chainId, name, decimals));
        return new(
            token.Address,
            members.Either("counts_as", Scale, "value", text => Amount.Parse(text))
                ?? throw json.Error("The key 'counts_as' is missing.")
        );

        Amount Scale(string text) =>
            token.Decimals is { } known
                ? Decimals.Scale(text, WeightDecimals - known, "this token's weight")
                : throw new FormatException(
                    """The token is not a known one, so write { "counts_as": 2, "decimals": 18 }."""
                );
    }
}
