using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using Guardian.Starknet.Arithmetic;
using Guardian.Starknet.Json;

namespace Guardian.Starknet;

/// <summary>An integer modulo p = 2^251 + 17 × 2^192 + 1: the one kind of value that Starknet has.</summary>
[JsonConverter(typeof(FeltConverter))]
public readonly partial struct Felt : IEquatable<Felt>, IComparable<Felt>
{
    // p's limbs are 1, 0, 0 and this.
    private const ulong PrimeTop = 0x0800000000000011;

    // The value × 2^256 mod p, always below p, so that equal felts have equal limbs.
    private readonly Limbs montgomery;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Felt(in Limbs montgomery) => this.montgomery = montgomery;

    /// <summary>The modulus p.</summary>
    public static BigInteger Prime => PrimeLimbs.ToBigInteger();

    public static Felt Zero => default;

    public static Felt One => new(new(0xffffffffffffffe1, ulong.MaxValue, ulong.MaxValue, 0x07fffffffffffdf0));

    public bool IsZero => montgomery.IsZero;

    /// <summary>The integer from 0 to p − 1.</summary>
    internal Limbs Canonical =>
        Reduce(montgomery.L0, montgomery.L1, montgomery.L2, montgomery.L3, 0, 0, 0, 0).montgomery;

    private static Limbs PrimeLimbs => new(1, 0, 0, PrimeTop);

    // 2^512 mod p: multiplying by it enters Montgomery form.
    private static Felt RSquared => new(new(0xfffffd737e000401, 0x1330fffff, 0xffffffffff6f8000, 0x07ffd4ab5e008810));

    public static implicit operator Felt(uint value) => FromWord(value);

    public static implicit operator Felt(ulong value) => FromWord(value);

    public static implicit operator Felt(UInt128 value) => FromUInt128(value);

    public static bool operator ==(in Felt a, in Felt b) => a.montgomery.IsSameAs(b.montgomery);

    public static bool operator !=(in Felt a, in Felt b) => !(a == b);

    public static bool operator <(in Felt a, in Felt b) => a.Canonical.IsBelow(b.Canonical);

    public static bool operator >(in Felt a, in Felt b) => b < a;

    public static bool operator <=(in Felt a, in Felt b) => !(b < a);

    public static bool operator >=(in Felt a, in Felt b) => !(a < b);

    internal static Felt FromUInt128(UInt128 value) => FromLimbsModP(new Limbs(value, 0));

    /// <summary>A negative number becomes p minus its magnitude, as in Cairo.</summary>
    internal static Felt FromInt64(long value) => value < 0 ? -(Felt)(0 - (ulong)value) : (ulong)value;

    /// <summary>The felt with these limbs, lowest first, reduced modulo p.</summary>
    internal static Felt FromLimbs(ulong l0, ulong l1, ulong l2, ulong l3) => FromLimbsModP(new(l0, l1, l2, l3));

    /// <exception cref="OverflowException">The value is negative, or p or more.</exception>
    public static Felt FromBigInteger(BigInteger value) =>
        Limbs.TryFromBigInteger(value, out var limbs) && TryFromLimbs(limbs, out var felt) ? felt : throw OutOfRange();

    /// <summary>Any integer, also a negative one, reduced modulo p.</summary>
    internal static Felt FromBigIntegerModP(BigInteger value) =>
        value.Sign < 0 ? -FromBigInteger(-value % Prime) : FromBigInteger(value % Prime);

    /// <summary>Reads up to 32 bytes.</summary>
    /// <exception cref="OverflowException">The value is p or more.</exception>
    public static Felt FromBigEndian(ReadOnlySpan<byte> bytes) =>
        TryFromLimbs(Limbs.FromBigEndian(bytes), out var felt) ? felt : throw OutOfRange();

    /// <summary>Reads up to 32 bytes, reduced modulo p.</summary>
    internal static Felt FromBigEndianModP(ReadOnlySpan<byte> bytes) => FromLimbsModP(Limbs.FromBigEndian(bytes));

    /// <summary>The canonical value's limbs, lowest first.</summary>
    internal (ulong L0, ulong L1, ulong L2, ulong L3) ToLimbs()
    {
        var (l0, l1, l2, l3) = Canonical;
        return (l0, l1, l2, l3);
    }

    public BigInteger ToBigInteger() => Canonical.ToBigInteger();

    /// <summary>Writes 32 bytes.</summary>
    internal void WriteBigEndian(Span<byte> destination) => Canonical.WriteBigEndian(destination);

    /// <summary>The value as 32 bytes.</summary>
    public byte[] ToBigEndian()
    {
        var bytes = new byte[32];
        WriteBigEndian(bytes);
        return bytes;
    }

    internal bool TryToUInt64(out ulong value)
    {
        var (l0, l1, l2, l3) = Canonical;
        var fits = (l1 | l2 | l3) == 0;
        value = fits ? l0 : 0;
        return fits;
    }

    internal bool TryToUInt128(out UInt128 value)
    {
        var limbs = Canonical;
        var fits = (limbs.L2 | limbs.L3) == 0;
        value = fits ? limbs.Low : 0;
        return fits;
    }

    /// <exception cref="OverflowException">The value does not fit.</exception>
    internal ulong ToUInt64() =>
        TryToUInt64(out var value) ? value : throw new OverflowException($"{this} does not fit in 64 bits.");

    /// <exception cref="OverflowException">The value does not fit.</exception>
    internal UInt128 ToUInt128() =>
        TryToUInt128(out var value) ? value : throw new OverflowException($"{this} does not fit in 128 bits.");

    /// <summary>Orders felts as the integers from 0 to p − 1.</summary>
    public int CompareTo(Felt other) => Canonical.CompareTo(other.Canonical);

    public bool Equals(Felt other) => this == other;

    public override bool Equals(object? obj) => obj is Felt other && this == other;

    // Anyone can put chosen felts in an event, so the code is seeded, and no limb is folded into another before that.
    public override int GetHashCode() =>
        HashCode.Combine(
            (int)montgomery.L0,
            (int)(montgomery.L0 >> 32),
            (int)montgomery.L1,
            (int)(montgomery.L1 >> 32),
            (int)montgomery.L2,
            (int)(montgomery.L2 >> 32),
            (int)montgomery.L3,
            (int)(montgomery.L3 >> 32)
        );

    internal static Felt FromLimbsModP(in Limbs value) => new Felt(value) * RSquared;

    internal static bool TryFromLimbs(in Limbs value, out Felt felt)
    {
        var inRange = value.IsBelow(PrimeLimbs);
        felt = inRange ? FromLimbsModP(value) : default;
        return inRange;
    }

    /// <summary>The first felt when the mask is all ones, the second when it is zero, without a branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Felt Select(ulong mask, in Felt set, in Felt clear) =>
        new(Limbs.Select(mask, set.montgomery, clear.montgomery));

    private static OverflowException OutOfRange() => new("A felt is at least 0 and below 2^251 + 17 * 2^192 + 1.");
}
