using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Guardian.Protocol.Input;
using Guardian.Protocol.Tokens;

namespace Guardian.Protocol.Policies;

/// <summary>The caps of a policy file: an object keyed by token, or a list whose entries name theirs.</summary>
internal static partial class CapEntries
{
    private static readonly string[] Limits = ["share", "amount", "decimals", "basis_points", "units"];

    /// <summary>
    /// In order of address, so that reordering a file changes neither the policy nor a new account's address.
    /// </summary>
    public static List<Cap> Read(UserJson json, Felt chainId)
    {
        var entries = json.IsList
            ? [.. json.Items().Select(item => ((string?)null, item))]
            : json.Entries().Select(entry => ((string?)entry.Key, entry.Value)).ToList();
        if (PolicyLimits.CapCountFault(entries.Count) is { } fault)
            throw json.Error(fault);

        SortedDictionary<Address, Cap> caps = [];
        foreach (var (name, entry) in entries)
        {
            var cap =
                name is null || entry.IsObject ? FromObject(entry, name, chainId) : FromText(entry, name, chainId);
            if (!caps.TryAdd(cap.Token, cap))
                throw entry.Error($"The cap of {Token.Name(chainId, cap.Token)} is given twice.");
        }

        return [.. caps.Values];
    }

    public static JsonObject Write(Cap cap)
    {
        var json = new JsonObject { ["token"] = cap.Token.ToString() };
        if (cap.Share != 0)
            json["basis_points"] = cap.Share;
        if (cap.Share == 0 || cap.Amount != Cap.MaxAmount)
            json["units"] = cap.Amount.ToString();
        return json;
    }

    private static Cap FromObject(UserJson json, string? name, Felt chainId)
    {
        var members = json.Members(name is null ? ["token", .. Limits] : Limits);
        name ??= members.GetValueOrDefault("token")?.Read(text => text)
            ?? throw json.Error("The key 'token' is missing.");
        var decimals = members
            .GetValueOrDefault("decimals")
            ?.Read(text => Quantities.Whole(text, 0, TokenInput.MaxDecimals));
        var token = json.WithPath(() => TokenInput.Parse(chainId, name, decimals));
        return Combine(
            json,
            token,
            members.Either("share", Quantities.Share, "basis_points", text =>
                (ushort)Quantities.Whole(text, 1, Cap.Whole)
            ),
            members.Either("amount", token.ParseAmount, "units", text => Amount.Parse(text))
        );
    }

    private static Cap FromText(UserJson json, string name, Felt chainId)
    {
        var token = json.WithPath(() => TokenInput.Parse(chainId, name));
        var texts = json.IsList ? json.Items().Select(item => item.Read(text => text)) : [json.Read(text => text)];
        var parts = texts.SelectMany(text => Between().Split(text)).ToLookup(part => part.EndsWith('%'));
        if (parts.Any(kind => kind.Count() > 1))
            throw json.Error("""Give one share, one amount, or one of each, as in "10%, 500 STRK".""");

        return Combine(
            json,
            token,
            json.WithPath(() => parts[true].Select(text => (ushort?)Quantities.Share(text)).SingleOrDefault()),
            json.WithPath(() => parts[false].Select(text => (Amount?)token.ParseAmount(text)).SingleOrDefault())
        );
    }

    private static Cap Combine(UserJson json, TokenInput token, ushort? share, Amount? amount)
    {
        if (share is null && amount is null)
            throw json.Error("A cap needs a share, an amount or both.");
        if (PolicyLimits.CapAmountFault(amount ?? Amount.Zero) is { } fault)
            throw json.Error($"The amount {fault}");

        // To the contract a share of zero means "no share", whereas someone who writes 0% means that nothing leaves.
        return share == 0
            ? Cap.OfAmount(token.Address, Amount.Zero)
            : new(token.Address, share ?? 0, amount ?? Cap.MaxAmount);
    }

    // Only after a unit, so that a comma inside a number splits nothing.
    [GeneratedRegex(@"(?<=[%a-z])\s*(?:[,;]|\band\b)\s*", RegexOptions.IgnoreCase)]
    private static partial Regex Between();
}
