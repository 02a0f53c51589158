using System.Text.Json;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Messages;

/// <summary>Reduces a typed message's structs, arrays, enums and Merkle trees to one felt each.</summary>
internal sealed class ValueEncoder(TypeSet types)
{
    public Felt Encode(string type, JsonField value, string? contains = null)
    {
        if (types.Find(type) is { } members)
        {
            return types.HashMany([
                types.Hash(type),
                .. members.Select(m => Encode(m.Type, value[m.Name], m.Contains)),
            ]);
        }

        return type switch
        {
            [.. var item, '*'] => types.HashMany(value.Items(json => Encode(item, json))),
            "enum" when contains is not null && !types.IsRevision0 => EncodeVariant(contains, value),
            "merkletree" when contains is not null => MerkleRoot(contains, value),
            // Revision 0 reads every other type, a string too, as one felt.
            not "selector" when types.IsRevision0 => BasicValue.Encode("felt", value),
            _ => BasicValue.Encode(type, value),
        };
    }

    // SNIP-12's text would start with the enum's type hash and give an empty variant no felt. Wallets sign what
    // starknet.js computes: the index first, and a zero for an empty variant.
    private Felt EncodeVariant(string type, JsonField value)
    {
        var variants = types.Find(type)
            ?? throw value.Error($"has the enum type {Excerpt.Quote(type)}, which is not declared");
        if (value.Properties() is not [var (name, arguments)])
            throw value.Error("must name exactly one variant");
        var index = Array.FindIndex(variants, variant => variant.Name == name);
        if (index < 0)
            throw arguments.Error($"is not a variant of {Excerpt.Quote(type)}");

        var parameters = variants[index].Parameters
            ?? throw arguments.Error("is a variant whose type is not in brackets, as in (u128) or ()");
        var given = arguments.Kind == JsonValueKind.Null ? [] : arguments.Items(argument => argument);
        var expected = parameters is [""] ? 0 : parameters.Length;
        if (given.Length != expected)
            throw arguments.Error($"must hold {expected} values, but holds {given.Length}");

        return expected == 0
            ? types.HashMany((uint)index, Felt.Zero)
            : types.HashMany([(uint)index, .. parameters.Zip(given, (parameter, json) => Encode(parameter, json))]);
    }

    private Felt MerkleRoot(string leafType, JsonField value)
    {
        var level = value.Items(leaf => Encode(leafType, leaf));
        if (level.Length == 0)
            throw value.Error("is a Merkle tree without leaves");

        // Each pair is hashed in ascending order, and an odd node out is paired with zero.
        while (level.Length > 1)
        {
            level =
            [
                .. level.Chunk(2).Select(pair => types.HashPair(pair.Length == 2 ? pair.Min() : Felt.Zero, pair.Max())),
            ];
        }

        return level[0];
    }
}
