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

    public TypeSet(JsonField json)
    {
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
                .Select(type => $"\"{type}\"({string.Join(',', types[type].Select(Encode))})")
        );
    }

    // As in starknet.js, the leaves of a Merkle tree and the items of an array of arrays add no dependency.
    private static IEnumerable<string> Dependencies(Member member) =>
        member.Type == "enum"
            ? [member.Contains!]
            : (member.Parameters ?? [member.Type]).Select(type => type.EndsWith('*') ? type[..^1] : type);

    private static string Encode(Member member)
    {
        var type = member.Parameters is { } parameters
            ? $"({string.Join(',', parameters.Select(parameter => parameter == "" ? "" : $"\"{parameter}\""))})"
            : $"\"{(member.Type == "enum" ? member.Contains : member.Type)}\"";
        return $"\"{member.Name}\":{type}";
    }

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
