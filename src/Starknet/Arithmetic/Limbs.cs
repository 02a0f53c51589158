using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Guardian.Starknet.Arithmetic;

/// <summary>An unsigned 256-bit integer, lowest limb first. Its arithmetic never branches on a value.</summary>
internal readonly struct Limbs(ulong l0, ulong l1, ulong l2, ulong l3)
{
    public readonly ulong L0 = l0,
        L1 = l1,
        L2 = l2,
        L3 = l3;

    public Limbs(UInt128 low, UInt128 high)
        : this((ulong)low, (ulong)(low >> 64), (ulong)high, (ulong)(high >> 64)) { }

    public bool IsZero => (L0 | L1 | L2 | L3) == 0;

    /// <summary>The bound that ECDSA puts on a message hash and a signature, and the chain on an address.</summary>
    public bool IsBelow2To251 => L3 >> 59 == 0;

    public UInt128 Low => new(L1, L0);

    public UInt128 High => new(L3, L2);

    public void Deconstruct(out ulong l0, out ulong l1, out ulong l2, out ulong l3) =>
        (l0, l1, l2, l3) = (L0, L1, L2, L3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Limbs Add(in Limbs a, in Limbs b, out ulong carry)
    {
        ulong c = 0;
        var sum = new Limbs(
            Word.Add(a.L0, b.L0, ref c),
            Word.Add(a.L1, b.L1, ref c),
            Word.Add(a.L2, b.L2, ref c),
            Word.Add(a.L3, b.L3, ref c)
        );
        carry = c;
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Limbs Subtract(in Limbs a, in Limbs b, out ulong borrow)
    {
        ulong c = 0;
        var difference = new Limbs(
            Word.Subtract(a.L0, b.L0, ref c),
            Word.Subtract(a.L1, b.L1, ref c),
            Word.Subtract(a.L2, b.L2, ref c),
            Word.Subtract(a.L3, b.L3, ref c)
        );
        borrow = c;
        return difference;
    }

    /// <summary>The first value when the mask is all ones, the second when it is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Limbs Select(ulong mask, in Limbs set, in Limbs clear) =>
        new(
            clear.L0 ^ (mask & (set.L0 ^ clear.L0)),
            clear.L1 ^ (mask & (set.L1 ^ clear.L1)),
            clear.L2 ^ (mask & (set.L2 ^ clear.L2)),
            clear.L3 ^ (mask & (set.L3 ^ clear.L3))
        );

    public bool IsBelow(in Limbs other)
    {
        Subtract(this, other, out var borrow);
        return Unsafe.BitCast<byte, bool>((byte)borrow);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSameAs(in Limbs other) =>
        ((L0 ^ other.L0) | (L1 ^ other.L1) | (L2 ^ other.L2) | (L3 ^ other.L3)) == 0;

    public int CompareTo(in Limbs other) => (int)Word.Bit(other.IsBelow(this)) - (int)Word.Bit(IsBelow(other));

    /// <summary>Up to 31 bits from a position, with zeros past the top. Only the position steers a branch.</summary>
    public int Bits(int start, int count)
    {
        var (index, shift) = (start >> 6, start & 63);
        var bits = Limb(index) >> shift;
        if (shift + count > 64)
            bits |= Limb(index + 1) << (64 - shift);
        return (int)bits & ((1 << count) - 1);
    }

    /// <summary>Shifts by 1 to 63 bits.</summary>
    public Limbs ShiftRight(int count) =>
        new(
            (L0 >> count) | (L1 << (64 - count)),
            (L1 >> count) | (L2 << (64 - count)),
            (L2 >> count) | (L3 << (64 - count)),
            L3 >> count
        );

    /// <summary>This × factor + addend, and the word that did not fit.</summary>
    public Limbs MultiplyAdd(ulong factor, ulong addend, out ulong overflow)
    {
        var result = new Limbs(
            Word.Multiply(L0, factor, ref addend),
            Word.Multiply(L1, factor, ref addend),
            Word.Multiply(L2, factor, ref addend),
            Word.Multiply(L3, factor, ref addend)
        );
        overflow = addend;
        return result;
    }

    /// <summary>Reads up to 32 bytes.</summary>
    public static Limbs FromBigEndian(ReadOnlySpan<byte> bytes)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(bytes.Length, 32);
        if (bytes.Length < 32)
        {
            Span<byte> padded = stackalloc byte[32];
            bytes.CopyTo(padded[(32 - bytes.Length)..]);
            var value = FromBigEndian(padded);
            padded.Clear();
            return value;
        }

        return new(
            BinaryPrimitives.ReadUInt64BigEndian(bytes[24..]),
            BinaryPrimitives.ReadUInt64BigEndian(bytes[16..]),
            BinaryPrimitives.ReadUInt64BigEndian(bytes[8..]),
            BinaryPrimitives.ReadUInt64BigEndian(bytes)
        );
    }

    public void WriteBigEndian(Span<byte> destination)
    {
        BinaryPrimitives.WriteUInt64BigEndian(destination[24..], L0);
        BinaryPrimitives.WriteUInt64BigEndian(destination[16..], L1);
        BinaryPrimitives.WriteUInt64BigEndian(destination[8..], L2);
        BinaryPrimitives.WriteUInt64BigEndian(destination, L3);
    }

    public static bool TryFromBigInteger(BigInteger value, out Limbs limbs)
    {
        Span<byte> bytes = stackalloc byte[32];
        var length = 0;
        var fits = value.Sign >= 0 && value.TryWriteBytes(bytes, out length, isUnsigned: true, isBigEndian: true);
        limbs = fits ? FromBigEndian(bytes[..length]) : default;
        return fits;
    }

    public BigInteger ToBigInteger()
    {
        Span<byte> bytes = stackalloc byte[32];
        WriteBigEndian(bytes);
        return new BigInteger(bytes, isUnsigned: true, isBigEndian: true);
    }

    private ulong Limb(int index) =>
        index switch
        {
            0 => L0,
            1 => L1,
            2 => L2,
            3 => L3,
            _ => 0,
        };
}
