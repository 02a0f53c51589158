using System.Runtime.CompilerServices;

namespace Guardian.Starknet.Arithmetic;

/// <summary>
/// A felt × 2^280, for long runs of arithmetic: five signed limbs of 56 bits, reduced only on request. .NET has no
/// add-with-carry, so each carry between full words costs four instructions. These limbs leave room for their carries.
/// <para>
/// A value is <em>normalized</em> when no limb is negative or past 56 bits and the whole is below 2^253. Only
/// normalized values may be multiplied, and products are normalized. Up to 64 of them may be added or subtracted before
/// <see cref="Normalize"/>.
/// </para>
/// </summary>
internal readonly struct LooseFelt(long l0, long l1, long l2, long l3, long l4)
{
    private const int Width = 56;
    private const long Mask = (1L << Width) - 1;

    // p's limbs are 1, 0, 0, 17 × 2^24 and 2^27.
    private const int FourthShift = 24,
        FifthShift = 27;

    // 2^560 mod p: multiplying by it enters this form.
    private static readonly LooseFelt RSquared = Split(((Felt)2u).PowVariableTime(2 * 5 * Width).Canonical);

    private readonly long l0 = l0,
        l1 = l1,
        l2 = l2,
        l3 = l3,
        l4 = l4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LooseFelt operator +(in LooseFelt a, in LooseFelt b) =>
        new(a.l0 + b.l0, a.l1 + b.l1, a.l2 + b.l2, a.l3 + b.l3, a.l4 + b.l4);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LooseFelt operator -(in LooseFelt a, in LooseFelt b) =>
        new(a.l0 - b.l0, a.l1 - b.l1, a.l2 - b.l2, a.l3 - b.l3, a.l4 - b.l4);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LooseFelt operator *(in LooseFelt a, in LooseFelt b)
    {
        long high = 0;
        var t0 = Column(a.l0 * b.l0, High(a.l0, b.l0), ref high);
        var t1 = Column(a.l0 * b.l1 + a.l1 * b.l0, High(a.l0, b.l1) + High(a.l1, b.l0), ref high);
        var t2 = Column(
            a.l0 * b.l2 + a.l1 * b.l1 + a.l2 * b.l0,
            High(a.l0, b.l2) + High(a.l1, b.l1) + High(a.l2, b.l0),
            ref high
        );
        var t3 = Column(
            a.l0 * b.l3 + a.l1 * b.l2 + a.l2 * b.l1 + a.l3 * b.l0,
            High(a.l0, b.l3) + High(a.l1, b.l2) + High(a.l2, b.l1) + High(a.l3, b.l0),
            ref high
        );
        var t4 = Column(
            a.l0 * b.l4 + a.l1 * b.l3 + a.l2 * b.l2 + a.l3 * b.l1 + a.l4 * b.l0,
            High(a.l0, b.l4) + High(a.l1, b.l3) + High(a.l2, b.l2) + High(a.l3, b.l1) + High(a.l4, b.l0),
            ref high
        );
        var t5 = Column(
            a.l1 * b.l4 + a.l2 * b.l3 + a.l3 * b.l2 + a.l4 * b.l1,
            High(a.l1, b.l4) + High(a.l2, b.l3) + High(a.l3, b.l2) + High(a.l4, b.l1),
            ref high
        );
        var t6 = Column(
            a.l2 * b.l4 + a.l3 * b.l3 + a.l4 * b.l2,
            High(a.l2, b.l4) + High(a.l3, b.l3) + High(a.l4, b.l2),
            ref high
        );
        var t7 = Column(a.l3 * b.l4 + a.l4 * b.l3, High(a.l3, b.l4) + High(a.l4, b.l3), ref high);
        return Reduce(t0, t1, t2, t3, t4, t5, t6, t7, a.l4 * b.l4 + high);
    }

    /// <summary>The result is normalized.</summary>
    public static LooseFelt From(in Felt felt) => Split(felt.Canonical) * RSquared;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LooseFelt Square()
    {
        long high = 0;
        var t0 = Column(l0 * l0, High(l0, l0), ref high);
        var t1 = Column(2 * (l0 * l1), 2 * High(l0, l1), ref high);
        var t2 = Column(2 * (l0 * l2) + l1 * l1, 2 * High(l0, l2) + High(l1, l1), ref high);
        var t3 = Column(2 * (l0 * l3 + l1 * l2), 2 * (High(l0, l3) + High(l1, l2)), ref high);
        var t4 = Column(2 * (l0 * l4 + l1 * l3) + l2 * l2, 2 * (High(l0, l4) + High(l1, l3)) + High(l2, l2), ref high);
        var t5 = Column(2 * (l1 * l4 + l2 * l3), 2 * (High(l1, l4) + High(l2, l3)), ref high);
        var t6 = Column(2 * (l2 * l4) + l3 * l3, 2 * High(l2, l4) + High(l3, l3), ref high);
        var t7 = Column(2 * (l3 * l4), 2 * High(l3, l4), ref high);
        return Reduce(t0, t1, t2, t3, t4, t5, t6, t7, l4 * l4 + high);
    }

    /// <summary>The same felt, brought to between about 2^251 and 2^252 by a multiple of p.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LooseFelt Normalize()
    {
        var times = (l4 >> FifthShift) - 1;
        return Carry(l0 - times, l1, l2, l3 - ((17 * times) << FourthShift), l4 - (times << FifthShift));
    }

    public Felt ToFelt()
    {
        var plain = Normalize() * new LooseFelt(1, 0, 0, 0, 0);
        return Felt.FromLimbs(
            (ulong)(plain.l0 | (plain.l1 << 56)),
            (ulong)((plain.l1 >> 8) | (plain.l2 << 48)),
            (ulong)((plain.l2 >> 16) | (plain.l3 << 40)),
            (ulong)((plain.l3 >> 24) | (plain.l4 << 32))
        );
    }

    private static LooseFelt Split(in Limbs value) =>
        new(
            (long)value.L0 & Mask,
            (long)((value.L0 >> 56) | (value.L1 << 8)) & Mask,
            (long)((value.L1 >> 48) | (value.L2 << 16)) & Mask,
            (long)((value.L2 >> 40) | (value.L3 << 24)) & Mask,
            (long)(value.L3 >> 32)
        );

    /// <summary>What lies above the low 56 bits of a product of two limbs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long High(long a, long b) => (long)Word.High((ulong)a << (64 - Width), (ulong)b);

    /// <summary>
    /// One limb of a product: the low parts of its own terms, and the high parts of the column before. The low parts
    /// sum to less than 2^59, so they can be recovered from the sum of whole terms, although that has wrapped.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Column(long wrapped, long highs, ref long earlierHighs)
    {
        var limb = wrapped - (highs << Width) + earlierHighs;
        earlierHighs = highs;
        return limb;
    }

    /// <summary>Montgomery reduction: t / 2^280 mod p. Adding p at the end keeps it above zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LooseFelt Reduce(long t0, long t1, long t2, long t3, long t4, long t5, long t6, long t7, long t8)
    {
        var t9 = 1L << FifthShift;
        Clear(t0, ref t1, ref t3, ref t4, ref t5);
        Clear(t1, ref t2, ref t4, ref t5, ref t6);
        Clear(t2, ref t3, ref t5, ref t6, ref t7);
        Clear(t3, ref t4, ref t6, ref t7, ref t8);
        Clear(t4, ref t5, ref t7, ref t8, ref t9);
        return Carry(t5 + 1, t6, t7, t8 + (17L << FourthShift), t9);
    }

    /// <summary>Subtracts the multiple of p that clears a limb. p has so few bits set that shifts do it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Clear(long limb, ref long next, ref long threeUp, ref long fourUp, ref long fiveUp)
    {
        var times = limb & Mask;
        next += limb >> Width;
        threeUp -= ((17 * times) << FourthShift) & Mask;
        fourUp -= ((17 * times) >> (Width - FourthShift)) + ((times << FifthShift) & Mask);
        fiveUp -= times >> (Width - FifthShift);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LooseFelt Carry(long t0, long t1, long t2, long t3, long t4)
    {
        t1 += t0 >> Width;
        t2 += t1 >> Width;
        t3 += t2 >> Width;
        return new(t0 & Mask, t1 & Mask, t2 & Mask, t3 & Mask, t4 + (t3 >> Width));
    }
}
