using Guardian.Starknet.Hashing;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Messages;

/// <summary>
/// A struct's field or an enum's variant. <c>Contains</c> is an enum's type, or a Merkle tree's leaves'.
/// </summary>
internal sealed record Member(string Name, string Type, string? Contains = null)
{
    /// <summary>The types within a variant's brackets, or null when this is no variant.</summary>
    public string[]? Parameters => Type is ['(', .. var inner, ')'] ? inner.Split(',') : null;
}

/// <summary>The types that a typed message declares, with SNIP-12's presets.</summary>
internal sealed class TypeSet
{
    private static readonly string[] BasicTypes =
    [
        "felt",
        "shortstring",
        "string",
        "bool",
        "selector",
        "u128",
        "i128",
        "timestamp",
        "ContractAddress",
        "ClassHash",
        "enum",
        "merkletree",
    ];

    private readonly Dictionary<string, Member[]> types = new()
    {
        ["u256"] = [new("low", "u128"), new("high", "u128")],
        ["TokenAmount"] = [new("token_address", "ContractAddress"), new("amount", "u256")],
        ["NftId"] = [new("collection_address", "ContractAddress"), new("token_id", "u256")],
    };

    private readonly Dictionary<string, Felt> hashes = [];

    public TypeSet(JsonField json, bool isRevision0)
    {
        IsRevision0 = isRevision0;
        if (isRevision0)
            types.Clear();
        var declared = json.Properties();
        if (declared.Length > TypedData.MaxTypes)
            throw json.Error($"has more than {TypedData.MaxTypes} types");

        foreach (var (name, members) in declared)
        {
            if (name.Length == 0 || name.AsSpan().ContainsAny("*(),\""))
                throw members.Error("has a name that is empty or holds one of * ( ) , \"");
            if (BasicTypes.Contains(name) || !types.TryAdd(name, ReadMembers(members)))
                throw members.Error("redefines a type that SNIP-12 provides");
        }
    }

    /// <summary>Revision 0 hashes with Pedersen, quotes no names, and has no presets, enums or long strings.</summary>
    public bool IsRevision0 { get; }

    public Felt HashMany(params ReadOnlySpan<Felt> values) =>
        IsRevision0 ? Pedersen.HashMany(values) : Poseidon.HashMany(values);

    public Felt HashPair(Felt a, Felt b) => IsRevision0 ? Pedersen.Hash(a, b) : Poseidon.Hash(a, b);

    public Member[]? Find(string name) => types.GetValueOrDefault(name);

    public Felt Hash(string name)
    {
        if (!hashes.TryGetValue(name, out var hash))
            hashes[name] = hash = Keccak.Selector(Encode(name));
        return hash;
    }

    /// <summary>The type's definition, then that of each type that it reaches, by name.</summary>
    public string Encode(string name)
    {
        HashSet<string> reached = [name];
        Queue<string> pending = new(reached);
        while (pending.TryDequeue(out var next))
        {
            foreach (var dependency in types[next].SelectMany(Dependencies).Where(types.ContainsKey))
            {
                if (reached.Add(dependency))
                    pending.Enqueue(dependency);
            }
        }

        reached.Remove(name);
        return string.Concat(
            reached
                .Order(StringComparer.Ordinal)
                .Prepend(name)
                .Select(type => $"{Quote(type)}({string.Join(',', types[type].Select(Encode))})")
        );
    }

    // As in starknet.js, the leaves of a Merkle tree and the items of an array of arrays add no dependency.
    private IEnumerable<string> Dependencies(Member member) =>
        IsRevision0 ? [ItemOf(member.Type)]
        : member.Type == "enum" ? [member.Contains!]
        : (member.Parameters ?? [member.Type]).Select(ItemOf);

    private static string ItemOf(string type) => type.EndsWith('*') ? type[..^1] : type;

    private string Encode(Member member)
    {
        var type = member.Parameters is { } parameters
            ? $"({string.Join(',', parameters.Select(parameter => parameter == "" ? "" : Quote(parameter)))})"
            : Quote(member.Type == "enum" && !IsRevision0 ? member.Contains! : member.Type);
        return $"{Quote(member.Name)}:{type}";
    }

    private string Quote(string name) => IsRevision0 ? name : $"\"{name}\"";

    private static Member[] ReadMembers(JsonField json)
    {
        var members = json.Items(member =>
        {
            var type = member["type"].Text();
            var contains = type is "enum" or "merkletree" ? member["contains"].Text() : null;
            if (contains?.EndsWith('*') == true)
                throw member["contains"].Unexpected("a type that is not an array");
            return new Member(member["name"].Text(), type, contains);
        });

        if (members.Length > TypedData.MaxMembers)
            throw json.Error($"has more than {TypedData.MaxMembers} members");

        // A repeated name hashes its value twice, which through nested types doubles the work at every level.
        if (members.CountBy(member => member.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw json.Error($"has two members named {Excerpt.Quote(repeated)}");
        return members;
    }
}
