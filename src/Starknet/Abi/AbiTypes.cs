using System.Collections.Concurrent;
using System.Globalization;
using System.Numerics;

namespace Guardian.Starknet.Abi;

/// <summary>Finds what a type's name means: Cairo's own types first, then those that an ABI defines.</summary>
internal sealed class AbiTypes(IReadOnlyDictionary<string, AbiType> defined)
{
    public const string Unit = "()";

    private static readonly Dictionary<string, AbiType> Core = CoreTypes();

    private readonly ConcurrentDictionary<string, AbiType?> found = [];

    /// <summary>Null for a type that is not defined, or cannot be serialised.</summary>
    public AbiType? Find(string name) => found.GetOrAdd(name, Resolve);

    private AbiType? Resolve(string name)
    {
        name = name.Trim().TrimStart('@');
        return Core.GetValueOrDefault(name)
            ?? name switch
            {
                ['(', .. var inner, ')'] => Tuple(Split(inner, ',')),
                ['[', .. var inner, ']'] => Split(inner, ';') is [var item, var count]
                && int.TryParse(count, NumberStyles.None, CultureInfo.InvariantCulture, out var length)
                    ? new AbiType.List(item, length)
                    : null,
                _ => Generic(name) ?? defined.GetValueOrDefault(name),
            };
    }

    private static AbiType? Generic(string name)
    {
        var open = name.IndexOf('<');
        if (open < 0 || name[^1] != '>')
            return null;
        return (name[..open].TrimEnd(':'), Split(name[(open + 1)..^1], ',')) switch
        {
            ("core::array::Array" or "core::array::Span", [var item]) => new AbiType.List(item),
            ("core::zeroable::NonZero", [var inner]) => new AbiType.NonZero(inner),
            ("core::internal::bounded_int::BoundedInt", [var min, var max]) => Bounded(min, max),
            ("core::option::Option", [var some]) => new AbiType.Enum([new("Some", some), new("None", Unit)]),
            ("core::result::Result", [var ok, var error]) => new AbiType.Enum([new("Ok", ok), new("Err", error)]),
            _ => null,
        };
    }

    // This is how an ABI spells u96, among others.
    private static AbiType.Number? Bounded(string min, string max) =>
        (Bound(min), Bound(max)) is ({ } low, { } high) && low <= high && high - low < Felt.Prime
            ? new($"a number from {low} to {high}", low, high)
            : null;

    private static BigInteger? Bound(string text) =>
        text.Length <= 80
        && BigInteger.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var bound)
        && BigInteger.Abs(bound) < Felt.Prime
            ? bound
            : null;

    // Cairo 0 may name a tuple's members: (x: felt, y: felt).
    private static AbiType? Tuple(List<string> items)
    {
        List<AbiMember> named = [];
        foreach (var item in items)
        {
            if (item.Split(':', 2) is [var name, [not ':', ..] type] && AbiEntries.IsName(name.Trim()))
                named.Add(new(name.Trim(), type.Trim()));
        }

        if (named.Count == 0)
            return new AbiType.Tuple(items);
        return named.DistinctBy(member => member.Name).Count() == items.Count ? new AbiType.Struct(named) : null;
    }

    /// <summary>Splits outside all brackets. A tuple of one ends with a comma.</summary>
    private static List<string> Split(string text, char separator)
    {
        var (parts, depth, start) = (new List<string>(), 0, 0);
        for (var i = 0; i < text.Length; i++)
        {
            depth += text[i] switch
            {
                '(' or '<' or '[' => 1,
                ')' or '>' or ']' => -1,
                _ => 0,
            };
            if (depth != 0 || text[i] != separator)
                continue;
            parts.Add(text[start..i].Trim());
            start = i + 1;
        }

        return text[start..].Trim() is { Length: > 0 } last ? [.. parts, last] : parts;
    }

    private static Dictionary<string, AbiType> CoreTypes()
    {
        var felt = new AbiType.Number("a felt", 0, Felt.Prime - 1, IsHex: true);
        var point = new AbiType.Struct([new("x", "core::integer::u256"), new("y", "core::integer::u256")]);
        var types = new Dictionary<string, AbiType>
        {
            ["core::starknet::secp256k1::Secp256k1Point"] = point,
            ["core::starknet::secp256r1::Secp256r1Point"] = point,
            ["felt"] = felt,
            ["core::felt252"] = felt,
            ["core::bool"] = new AbiType.Flag(),
            ["core::byte_array::ByteArray"] = new AbiType.Text(),
            ["core::bytes_31::bytes31"] = Identifier("up to 31 bytes", 248),
            ["core::starknet::contract_address::ContractAddress"] = Identifier("an address", 251),
            ["core::starknet::class_hash::ClassHash"] = Identifier("a class hash", 251),
            ["core::starknet::storage_access::StorageAddress"] = Identifier("a storage address", 251),
            ["core::starknet::eth_address::EthAddress"] = Identifier("an Ethereum address", 160),
        };
        foreach (var bits in new[] { 8, 16, 32, 64, 96, 128, 256, 512 })
            types[$"core::integer::u{bits}"] = Unsigned(bits);
        foreach (var bits in new[] { 8, 16, 32, 64, 128 })
        {
            var half = BigInteger.One << (bits - 1);
            types[$"core::integer::i{bits}"] = new AbiType.Number($"an i{bits}", -half, half - 1);
        }

        return types;

        static AbiType.Number Identifier(string name, int bits) => new(name, 0, (BigInteger.One << bits) - 1, true);
    }

    public static AbiType.Number Unsigned(int bits) =>
        new($"a u{bits}", 0, (BigInteger.One << bits) - 1, Limbs: Math.Max(1, bits / 128));
}
