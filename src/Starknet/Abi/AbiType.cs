using System.Numerics;

namespace Guardian.Starknet.Abi;

/// <summary>One level of a Cairo type. Inner types go by name, so a recursive type is no special case.</summary>
internal abstract record AbiType
{
    /// <summary>A number in one felt, or unsigned in several limbs of 128 bits, the lowest first.</summary>
    /// <param name="IsHex">Whether it is shown in hex, as an address or a hash is.</param>
    public sealed record Number(string Name, BigInteger Min, BigInteger Max, bool IsHex = false, int Limbs = 1)
        : AbiType
    {
        /// <summary>The limbs as Cairo's structs name them, and as SDKs write them.</summary>
        public AbiMember[] LimbMembers =>
            [
                .. (Limbs == 2 ? ["low", "high"] : Enumerable.Range(0, Limbs).Select(i => $"limb{i}")).Select(
                    name => new AbiMember(name, "core::integer::u128")
                ),
            ];
    }

    public sealed record Flag : AbiType;

    /// <summary>A ByteArray.</summary>
    public sealed record Text : AbiType
    {
        /// <summary>How bytes that are not UTF-8 are written, since no JSON string holds them.</summary>
        public static Struct Raw { get; } =
            new([
                new("data", "core::array::Array::<core::bytes_31::bytes31>"),
                new("pending_word", "core::felt252"),
                new("pending_word_len", "core::integer::u32"),
            ]);
    }

    /// <param name="Length">Null when the length comes first among the felts.</param>
    public sealed record List(string Item, int? Length = null) : AbiType;

    public sealed record Tuple(IReadOnlyList<string> Items) : AbiType;

    public sealed record Struct(IReadOnlyList<AbiMember> Members) : AbiType;

    public sealed record Enum(IReadOnlyList<AbiMember> Variants) : AbiType;

    public sealed record NonZero(string Inner) : AbiType;
}

/// <summary>An argument, a result, a member or a variant, with its type as Cairo spells it.</summary>
/// <param name="Name">Empty for a result, except in Cairo 0.</param>
internal sealed record AbiMember(string Name, string Type)
{
    internal bool IsKey { get; init; }
}
