using System.Text.RegularExpressions;
using Guardian.Protocol.Words;
using Guardian.Starknet.Hashing;

namespace Guardian.Protocol.Input;

/// <summary>A call or a list of calls, as a person or starknet.js writes them.</summary>
internal static partial class CallsFile
{
    private const int MaxBytes = 256 << 10;

    public static List<Call> Read(string path, Felt chainId) =>
        UserFile.Parse(path, utf8 => ReadAll(UserJson.Parse(utf8), chainId), MaxBytes);

    private static List<Call> ReadAll(UserJson json, Felt chainId) =>
        (json.IsList ? json.Items() : [json]).ConvertAll(call => Read(call, chainId));

    private static Call Read(UserJson json, Felt chainId)
    {
        var members = json.Members("to", "contract_address", "entry_point", "selector", "calldata");
        return new(
            members.Either(
                "to",
                text => TokenInput.Parse(chainId, text).Address,
                "contract_address",
                Identifiers.Address
            ) ?? throw json.Error("The key 'to' is missing."),
            members.Either("entry_point", Selector, "selector", Identifiers.Hash)
                ?? throw json.Error("The key 'entry_point' is missing."),
            [.. members.GetValueOrDefault("calldata")?.Items().SelectMany(Felts) ?? []]
        );
    }

    /// <summary>One felt, or the two of a u256 that starknet.js wrote as {low, high}.</summary>
    private static Felt[] Felts(UserJson item)
    {
        if (!item.IsObject)
            return [item.Read(text => Felt.Parse(AddressChecksum.Require(text)))];
        var halves = item.Members("low", "high");
        return [Half("low"), Half("high")];

        Felt Half(string name) =>
            (halves.GetValueOrDefault(name) ?? throw item.Error($"The key '{name}' is missing.")).Read(text =>
                Felt.Parse(text) is var half && half.TryToUInt128(out _)
                    ? half
                    : throw new FormatException("Half of a u256 is below 2^128.")
            );
    }

    private static Felt Selector(string name) =>
        Name().IsMatch(name)
            ? Keccak.Selector(name)
            : throw new FormatException($"{Wording.Quote(name)} is not a function's name. Give a hash as 'selector'.");

    [GeneratedRegex("^[A-Za-z_][A-Za-z0-9_]*$")]
    private static partial Regex Name();
}
