using System.Text.Json;
using System.Text.Json.Nodes;

namespace Guardian.Starknet.Abi;

/// <summary>One event that a contract can emit.</summary>
internal sealed class AbiEvent
{
    private readonly AbiTypes types;

    internal AbiEvent(AbiTypes types, string name, IReadOnlyList<Felt> selectors, IReadOnlyList<AbiMember> members) =>
        (this.types, Name, Selectors, Members) = (types, name, selectors, members);

    /// <summary>Such as <c>Transfer</c>, or <c>Vault.Deposit</c> in a component's enum that is not flat.</summary>
    public string Name { get; }

    /// <summary>Its first keys: one for each part of the name.</summary>
    public IReadOnlyList<Felt> Selectors { get; }

    public IReadOnlyList<AbiMember> Members { get; }

    /// <exception cref="FormatException">The fields are not this event's.</exception>
    public (Felt[] Keys, Felt[] Data) Encode(JsonElement fields)
    {
        var (keys, data, place) = (new AbiEncoder(types), new AbiEncoder(types), new ValuePath(Name));
        foreach (var (member, value) in Members.Zip(AbiEncoder.Arrange(Members, fields, place)))
            (member.IsKey ? keys : data).Write(member.Type, value, place.Member(member.Name));
        return ([.. Selectors, .. keys.Felts], [.. data.Felts]);
    }

    internal JsonObject Decode(IReadOnlyList<Felt> allKeys, IReadOnlyList<Felt> allData)
    {
        AbiDecoder keys = new(types, [.. allKeys.Skip(Selectors.Count)]),
            data = new(types, [.. allData]);
        var (fields, place) = (new JsonObject(), new ValuePath(Name));
        foreach (var member in Members)
            fields[member.Name] = (member.IsKey ? keys : data).Read(member.Type, place.Member(member.Name));
        keys.End(new($"{Name}, in its keys,"));
        data.End(new($"{Name}, in its data,"));
        return fields;
    }
}

/// <summary>An event in words.</summary>
internal sealed record DecodedEvent(string Name, JsonObject Fields);
