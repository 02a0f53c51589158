using System.Text.Json.Nodes;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;
using Guardian.Starknet.Hashing;

namespace Guardian.Protocol.Policies;

/// <summary>The listed calls of a policy file: entries, and the names of presets.</summary>
internal static class CallEntries
{
    /// <summary>A transaction holds no more felts of calldata than this.</summary>
    private const int MaxOffset = 5000;

    private static readonly string[] Keys = ["entry_point", "selector", "self_at", "pins", "takes"];

    /// <summary>Sorted and with no repeats, so that reordering a file does not change a new account's address.</summary>
    public static List<ListedCall> Read(UserJson json, Felt chainId, IReadOnlyList<Cap> caps) =>
        [
            .. json.Items()
                .SelectMany(item =>
                    item.IsObject ? [ReadEntry(item, chainId)] : item.Read(name => Preset.Expand(name, chainId, caps))
                )
                .DistinctBy(Key)
                .OrderBy(call => call.Contract)
                .ThenBy(call => call.Selector)
                .ThenBy(Key, StringComparer.Ordinal),
        ];

    /// <param name="contract">For an entry that does not name its own.</param>
    public static ListedCall ReadEntry(UserJson json, Felt chainId, Address? contract = null)
    {
        var members = json.Members(contract is null ? ["contract", .. Keys] : Keys);
        var call = new ListedCall(
            contract
                ?? members.GetValueOrDefault("contract")?.Read(text => TokenInput.Parse(chainId, text).Address)
                ?? throw json.Error("The key 'contract' is missing."),
            members.Either("entry_point", Selector, "selector", Identifiers.Hash)
                ?? throw json.Error("The key 'entry_point' is missing.")
        )
        {
            SelfAt = [.. ItemsOf("self_at").Select(item => item.Read(Offset)).Distinct().Order()],
            Pins =
            [
                .. (members.GetValueOrDefault("pins")?.Entries() ?? [])
                    .Select(pin => new Pin(pin.Value.WithPath(() => Offset(pin.Key)), pin.Value.Read(PinValue)))
                    .OrderBy(pin => pin.Offset),
            ],
            Takes =
            [
                .. ItemsOf("takes")
                    .Select(item => item.Read(text => TokenInput.Parse(chainId, text).Address))
                    .Distinct()
                    .Order(),
            ],
        };
        return call
            .SelfAt.Concat(call.Pins.Select(pin => pin.Offset))
            .CountBy(offset => offset)
            .Any(offset => offset.Value > 1)
            ? throw json.Error("One offset is pinned twice.")
            : call;

        List<UserJson> ItemsOf(string key) => members.GetValueOrDefault(key)?.OneOrMore() ?? [];
    }

    public static JsonObject Write(ListedCall call)
    {
        var json = new JsonObject { ["contract"] = $"{call.Contract}", ["selector"] = $"{call.Selector}" };
        if (call.SelfAt.Count > 0)
            json["self_at"] = new JsonArray([.. call.SelfAt.Select(offset => (JsonNode)offset)]);
        if (call.Pins.Count > 0)
            json["pins"] = new JsonObject(
                call.Pins.DistinctBy(pin => pin.Offset)
                    .Select(pin => KeyValuePair.Create<string, JsonNode?>($"{pin.Offset}", $"{pin.Value}"))
            );
        if (call.Takes.Count > 0)
            json["takes"] = new JsonArray([.. call.Takes.Select(token => (JsonNode)$"{token}")]);
        return json;
    }

    /// <summary>Equal for equal entries.</summary>
    public static string Key(ListedCall call) => Write(call).ToJsonString();

    public static Felt Selector(string name) =>
        name is [not (>= '0' and <= '9'), ..] and { Length: <= 200 }
        && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_')
            ? Keccak.Selector(name)
            : throw new FormatException(
                $"{Wording.Quote(name)} is not an entry point's name. A hash goes under 'selector'."
            );

    private static int Offset(string text) => Quantities.Whole(text, 0, MaxOffset);

    private static Felt PinValue(string text) =>
        Felt.TryParse(text, out var value)
            ? value
            : throw new FormatException($"{Wording.Quote(text)} is not a felt, in decimal or 0x hex.");
}
