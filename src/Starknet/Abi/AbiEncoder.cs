using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Abi;

/// <summary>Turns JSON into felts, as Cairo's Serde would write the value.</summary>
internal sealed class AbiEncoder(AbiTypes types)
{
    // A u512 has 155 digits.
    private const int MaxDigits = 160;

    private static readonly JsonElement Empty = JsonElement.Parse("[]");

    public List<Felt> Felts { get; } = [];

    /// <summary>The members' values in order, from an object by name or an array by position.</summary>
    public static JsonElement[] Arrange(IReadOnlyList<AbiMember> members, JsonElement json, ValuePath place)
    {
        if (json.ValueKind == JsonValueKind.Array)
        {
            return json.GetArrayLength() == members.Count
                ? [.. json.EnumerateArray()]
                : throw place.Error($"takes {Listed(members)}, but got {json.GetArrayLength()}");
        }

        if (json.ValueKind != JsonValueKind.Object)
            throw Unexpected(json, place, $"an object with {Listed(members)}");
        var names = members.Select(member => member.Name).ToHashSet();
        Dictionary<string, JsonElement> given = [];
        foreach (var property in json.EnumerateObject())
        {
            var name = Unicode(() => property.Name, place);
            if (!names.Contains(name))
                throw place.Error($"has no member {Excerpt.Quote(name)}: it takes {Listed(members)}");
            if (!given.TryAdd(name, property.Value))
                throw place.Member(name).Error("is given twice");
        }

        return
        [
            .. members.Select(member =>
                given.TryGetValue(member.Name, out var value)
                    ? value
                    : throw place.Member(member.Name).Error("is missing")
            ),
        ];
    }

    public void Write(IReadOnlyList<AbiMember> members, JsonElement json, ValuePath place)
    {
        foreach (var (member, value) in members.Zip(Arrange(members, json, place)))
            Write(member.Type, value, place.Member(member.Name));
    }

    public void Write(string typeName, JsonElement json, ValuePath place)
    {
        var start = Felts.Count;
        switch (place.Resolve(types, typeName))
        {
            case AbiType.Number { Limbs: > 1 } wide when json.ValueKind == JsonValueKind.Object:
                Write(wide.LimbMembers, json, place);
                break;
            case AbiType.Number number:
                WriteNumber(number, json, place);
                break;
            case AbiType.Flag:
                Felts.Add(
                    Scalar(json, place) switch
                    {
                        "true" => Felt.One,
                        "false" => Felt.Zero,
                        _ => throw Unexpected(json, place, "true or false"),
                    }
                );
                break;
            case AbiType.Text when json.ValueKind == JsonValueKind.Object:
                Write(AbiType.Text.Raw.Members, json, place);
                if (!ByteArray.TryDecode(CollectionsMarshal.AsSpan(Felts)[start..], out _, out _))
                    throw place.Error("is not a well-formed ByteArray");
                break;
            case AbiType.Text:
                Felts.AddRange(
                    ByteArray.Encode(
                        json.ValueKind == JsonValueKind.String
                            ? Scalar(json, place)
                            : throw Unexpected(json, place, "a string")
                    )
                );
                break;
            case AbiType.List list:
                var items = Items(json, list.Length, place);
                if (list.Length is null)
                    Felts.Add((uint)items.Length);
                foreach (var (i, item) in items.Index())
                    Write(list.Item, item, place.Item(i));
                break;
            case AbiType.Tuple tuple:
                foreach (var (i, item) in Items(json, tuple.Items.Count, place).Index())
                    Write(tuple.Items[i], item, place.Item(i));
                break;
            case AbiType.Struct record:
                Write(record.Members, json, place);
                break;
            case AbiType.Enum choice:
                WriteVariant(choice.Variants, json, place);
                break;
            case AbiType.NonZero nonZero:
                Write(nonZero.Inner, json, place.Member("value"));
                if (Felts.Skip(start).All(felt => felt.IsZero))
                    throw place.Error("must not be zero");
                break;
        }

        if (Felts.Count > ContractAbi.MaxValues)
            throw place.Error($"is past the limit of {ContractAbi.MaxValues} felts");
    }

    private void WriteVariant(IReadOnlyList<AbiMember> variants, JsonElement json, ValuePath place)
    {
        var (name, value) = json.ValueKind switch
        {
            JsonValueKind.Null => ("None", Empty),
            JsonValueKind.String => (Scalar(json, place), Empty),
            JsonValueKind.Object when json.GetPropertyCount() == 1 && json.EnumerateObject().First() is var only => (
                Unicode(() => only.Name, place),
                only.Value
            ),
            _ => ("", Empty),
        };
        var (index, variant) = variants.Index().FirstOrDefault(candidate => candidate.Item.Name == name);
        if (variant is null)
            throw Unexpected(json, place, $"one of the variants {Names(variants)}");
        if (json.ValueKind != JsonValueKind.Object && variant.Type != AbiTypes.Unit)
            throw place.Error($"needs a value for its variant: {{\"{name}\": ...}}");
        Felts.Add((uint)index);
        Write(variant.Type, value, place.Member(name));
    }

    private void WriteNumber(AbiType.Number type, JsonElement json, ValuePath place)
    {
        var text = Scalar(json, place).Trim();
        if (ParseNumber(text, type.IsHex) is not { } value)
        {
            var forms = type.IsHex ? "0x hex, decimal digits or a 'short string'" : "decimal digits or 0x hex";
            throw Unexpected(json, place, $"{type.Name}, in {forms}");
        }

        if (type.IsHex && AddressChecksum.Fault(text) is not null)
            throw place.Error("has a wrong checksum in its letter case, so it is probably mistyped");
        if (value < type.Min || value > type.Max)
            throw place.Error($"is out of range for {type.Name}: {Excerpt.Line(text, 80)}");
        if (type.Limbs == 1)
            Felts.Add(Felt.FromBigInteger(value.Sign < 0 ? value + Felt.Prime : value));
        for (var i = 0; type.Limbs > 1 && i < type.Limbs; i++)
            Felts.Add((UInt128)((value >> (128 * i)) & UInt128.MaxValue));
    }

    // Text is a short string only in quotes, or a mistyped address could pass for one.
    private static BigInteger? ParseNumber(string text, bool allowShortString) =>
        text switch
        {
            { Length: > MaxDigits } => null,
            ['\'', .. { Length: <= 31 } inner, '\''] when allowShortString && Ascii.IsValid(inner) =>
                Felt.FromShortString(inner).ToBigInteger(),
            ['0', 'x' or 'X', .. [_, ..] digits] when digits.All(char.IsAsciiHexDigit) => BigInteger.Parse(
                "0" + digits,
                NumberStyles.AllowHexSpecifier,
                CultureInfo.InvariantCulture
            ),
            _ when (text.StartsWith('-') ? text[1..] : text) is [_, ..] digits && digits.All(char.IsAsciiDigit) =>
                BigInteger.Parse(text, CultureInfo.InvariantCulture),
            _ => null,
        };

    private static JsonElement[] Items(JsonElement json, int? length, ValuePath place)
    {
        if (json.ValueKind != JsonValueKind.Array)
            throw Unexpected(json, place, "an array");
        return length is null || length == json.GetArrayLength()
            ? [.. json.EnumerateArray()]
            : throw place.Error($"must have {length} items, but has {json.GetArrayLength()}");
    }

    /// <summary>A JSON number is read as text, since converting it to a double would round it.</summary>
    private static string Scalar(JsonElement json, ValuePath place) =>
        json.ValueKind switch
        {
            JsonValueKind.String => Unicode(() => json.GetString()!, place),
            JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => json.GetRawText(),
            _ => "",
        };

    private static string Unicode(Func<string> read, ValuePath place)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            throw place.Error("holds text that is not valid Unicode");
        }
    }

    private static string Listed(IReadOnlyList<AbiMember> members) =>
        members.Count switch
        {
            0 => "no values",
            1 => $"1 value ({Names(members)})",
            var count => $"{count} values ({Names(members)})",
        };

    private static string Names(IReadOnlyList<AbiMember> members) =>
        Excerpt.Line(string.Join(", ", members.Select(member => member.Name)), 200);

    private static FormatException Unexpected(JsonElement json, ValuePath place, string expected) =>
        json.ValueKind == JsonValueKind.Undefined
            ? place.Error("is missing")
            : place.Error(new JsonField(json).Unexpected(expected).Message["The JSON ".Length..^1]);
}
