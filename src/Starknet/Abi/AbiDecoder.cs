using System.Globalization;
using System.Numerics;
using System.Text.Json.Nodes;

namespace Guardian.Starknet.Abi;

/// <summary>Turns felts into JSON that <see cref="AbiEncoder"/> turns into the same felts again.</summary>
internal sealed class AbiDecoder(AbiTypes types, Felt[] felts)
{
    private int position;

    public JsonObject Read(IReadOnlyList<AbiMember> members, ValuePath place) =>
        new(
            members.Select(member =>
                KeyValuePair.Create<string, JsonNode?>(member.Name, Read(member.Type, place.Member(member.Name)))
            )
        );

    public JsonNode Read(string typeName, ValuePath place) =>
        place.Resolve(types, typeName) switch
        {
            AbiType.Number number => ReadNumber(number, place),
            AbiType.Flag => Below(2, "a bool", place) == 1,
            AbiType.Text => ReadText(place),
            AbiType.List list => ReadList(list, place),
            AbiType.Tuple tuple => new JsonArray([.. tuple.Items.Select((item, i) => Read(item, place.Item(i)))]),
            AbiType.Struct record => Read(record.Members, place),
            AbiType.Enum choice => ReadVariant(choice.Variants, place),
            var other => ReadNonZero((AbiType.NonZero)other, place),
        };

    /// <summary>Refuses leftover felts, which mean that the ABI does not match the contract.</summary>
    public void End(ValuePath place)
    {
        if (position < felts.Length)
            throw place.Error($"takes {position} felts, but there are {felts.Length}");
    }

    private JsonNode ReadNumber(AbiType.Number type, ValuePath place)
    {
        var first = Next(place);
        var value = first.ToBigInteger();
        if (type.Limbs > 1)
        {
            value = Limb(first);
            for (var i = 1; i < type.Limbs; i++)
                value += Limb(Next(place)) << (128 * i);
        }
        else if (value > type.Max)
        {
            value -= Felt.Prime;
        }

        if (value < type.Min || value > type.Max)
            throw place.Error($"is out of range for {type.Name}: {first}");
        return type.IsHex ? first.ToString() : value.ToString(CultureInfo.InvariantCulture);

        BigInteger Limb(Felt felt) =>
            felt.TryToUInt128(out var limb) ? limb : throw place.Error($"has a limb of over 128 bits: {felt}");
    }

    private JsonNode ReadText(ValuePath place)
    {
        if (!ByteArray.TryDecode(felts.AsSpan(position), out var text, out var length))
            throw place.Error("is not a well-formed ByteArray");
        if (!felts.AsSpan(position, length).SequenceEqual(ByteArray.Encode(text)))
            return Read(AbiType.Text.Raw.Members, place);
        position += length;
        return text;
    }

    private JsonArray ReadList(AbiType.List list, ValuePath place)
    {
        var length = list.Length ?? Below(ContractAbi.MaxValues + 1, "an array's length", place);
        JsonArray items = [];
        for (var i = 0; i < length; i++)
            items.Add(Read(list.Item, place.Item(i)));
        return items;
    }

    private JsonNode ReadVariant(IReadOnlyList<AbiMember> variants, ValuePath place)
    {
        var variant = variants[Below(variants.Count, "a variant's number", place)];
        return variant.Type == AbiTypes.Unit ? (JsonNode)variant.Name : Read([variant], place);
    }

    private JsonNode ReadNonZero(AbiType.NonZero type, ValuePath place)
    {
        var start = position;
        var value = Read(type.Inner, place.Member("value"));
        return felts.AsSpan(start..position).ContainsAnyExcept(Felt.Zero)
            ? value
            : throw place.Error("must not be zero");
    }

    private int Below(int limit, string what, ValuePath place) =>
        Next(place) is var felt && felt.TryToUInt64(out var value) && value < (ulong)limit
            ? (int)value
            : throw place.Error($"must start with {what}, below {limit}, but has {felt}");

    private Felt Next(ValuePath place) =>
        position < felts.Length
            ? felts[position++]
            : throw place.Error($"is missing: the felts end after {felts.Length}");
}
