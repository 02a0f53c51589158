using System.Numerics;
using System.Runtime.CompilerServices;
using Guardian.Starknet.Arithmetic;

namespace Guardian.Starknet;

// No value steers a branch here, except in the members that say so. The primitives skip tiered compilation, because a
// command that hashes one class would otherwise finish before they were optimised.
public readonly partial struct Felt
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Felt operator +(in Felt a, in Felt b)
    {
        var sum = Limbs.Add(a.montgomery, b.montgomery, out _);
        var reduced = Limbs.Subtract(sum, PrimeLimbs, out var borrow);
        return new(Limbs.Select(0 - borrow, sum, reduced));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Felt operator -(in Felt a, in Felt b)
    {
        var difference = Limbs.Subtract(a.montgomery, b.montgomery, out var borrow);
        return AddPrimeIf(borrow, difference.L0, difference.L1, difference.L2, difference.L3);
    }

    public static Felt operator -(in Felt a) => Zero - a;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Felt operator *(in Felt a, in Felt b)
    {
        ulong b0 = b.montgomery.L0,
            b1 = b.montgomery.L1,
            b2 = b.montgomery.L2,
            b3 = b.montgomery.L3;

        ulong x = a.montgomery.L0,
            t4 = 0;
        var t0 = Word.Multiply(x, b0, ref t4);
        var t1 = Word.Multiply(x, b1, ref t4);
        var t2 = Word.Multiply(x, b2, ref t4);
        var t3 = Word.Multiply(x, b3, ref t4);

        x = a.montgomery.L1;
        ulong t5 = 0;
        t1 = Word.MultiplyAdd(x, b0, t1, ref t5);
        t2 = Word.MultiplyAdd(x, b1, t2, ref t5);
        t3 = Word.MultiplyAdd(x, b2, t3, ref t5);
        t4 = Word.MultiplyAdd(x, b3, t4, ref t5);

        x = a.montgomery.L2;
        ulong t6 = 0;
        t2 = Word.MultiplyAdd(x, b0, t2, ref t6);
        t3 = Word.MultiplyAdd(x, b1, t3, ref t6);
        t4 = Word.MultiplyAdd(x, b2, t4, ref t6);
        t5 = Word.MultiplyAdd(x, b3, t5, ref t6);

        x = a.montgomery.L3;
        ulong t7 = 0;
        t3 = Word.MultiplyAdd(x, b0, t3, ref t7);
        t4 = Word.MultiplyAdd(x, b1, t4, ref t7);
        t5 = Word.MultiplyAdd(x, b2, t5, ref t7);
        t6 = Word.MultiplyAdd(x, b3, t6, ref t7);

        return Reduce(t0, t1, t2, t3, t4, t5, t6, t7);
    }

    /// <summary>Field division: a × the inverse of b.</summary>
    /// <exception cref="DivideByZeroException">b is zero.</exception>
    public static Felt operator /(in Felt a, in Felt b) => a * b.Inverse();

    /// <summary>This × this, in ten word products where a multiplication takes sixteen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal Felt Square()
    {
        ulong a0 = montgomery.L0,
            a1 = montgomery.L1,
            a2 = montgomery.L2,
            a3 = montgomery.L3;

        ulong t4 = 0,
            t5 = 0;
        var t1 = Word.Multiply(a0, a1, ref t4);
        var t2 = Word.Multiply(a0, a2, ref t4);
        var t3 = Word.Multiply(a0, a3, ref t4);
        t3 = Word.MultiplyAdd(a1, a2, t3, ref t5);
        t4 = Word.MultiplyAdd(a1, a3, t4, ref t5);
        var t6 = t5;
        t5 = Word.Multiply(a2, a3, ref t6);

        // The cross products count twice. The top limb has 60 bits, so doubling shifts nothing out of t6.
        ulong carry = 0;
        var s0 = Word.Multiply(a0, a0, ref carry);
        ulong next = 0;
        var s1 = Word.Add(t1 << 1, carry, ref next);
        var s2 = Word.MultiplyAdd(a1, a1, (t2 << 1) | (t1 >> 63), ref next);
        carry = 0;
        var s3 = Word.Add((t3 << 1) | (t2 >> 63), next, ref carry);
        var s4 = Word.MultiplyAdd(a2, a2, (t4 << 1) | (t3 >> 63), ref carry);
        next = 0;
        var s5 = Word.Add((t5 << 1) | (t4 >> 63), carry, ref next);
        var s6 = Word.MultiplyAdd(a3, a3, (t6 << 1) | (t5 >> 63), ref next);

        return Reduce(s0, s1, s2, s3, s4, s5, s6, next);
    }

    /// <exception cref="DivideByZeroException">This is zero.</exception>
    internal Felt Inverse() => IsZero ? throw new DivideByZeroException("Zero has no inverse.") : InverseOrZero();

    /// <summary>This to a power. The time taken depends on the exponent.</summary>
    internal Felt PowVariableTime(ulong exponent)
    {
        var result = One;
        for (var bit = BitOperations.Log2(exponent); bit >= 0; bit--)
        {
            result = result.Square();
            if ((exponent >> bit & 1) != 0)
                result *= this;
        }

        return result;
    }

    /// <summary>The smaller of the two square roots, when there are any.</summary>
    internal bool TrySqrtVariableTime(out Felt root)
    {
        root = Zero;
        if (IsZero)
            return true;
        if (PowVariableTime(PrimeTop).SquareTimes(191) != One)
            return false;

        // 2^192 divides p - 1, which makes Tonelli-Shanks take some 10,000 squarings. Müller's method takes some 300
        // a try: when a t² - 4 is no square, as for every second t, term (p - 1) / 4 of the Lucas sequence V(a t² - 2)
        // is a root of a t².
        var two = One + One;
        for (var t = One; ; t += One)
        {
            var scaled = this * t.Square();
            var first = scaled - two;
            Felt term = two,
                following = first;
            for (var bit = BitOperations.Log2(PrimeTop); bit >= 0; bit--)
            {
                var between = term * following - first;
                (term, following) =
                    (PrimeTop >> bit & 1) != 0 ? (between, following.Square() - two) : (term.Square() - two, between);
            }

            for (var i = 0; i < 190; i++)
                term = term.Square() - two;
            if (term.Square() != scaled)
                continue;

            var found = t == One ? term : term / t;
            root = found < -found ? found : -found;
            return true;
        }
    }

    /// <summary>This to the power p − 2, which in binary is 1, 54 zeros, 1, 4 zeros and 192 ones.</summary>
    internal Felt InverseOrZero()
    {
        var ones3 = (Square() * this).Square() * this;
        var ones6 = ones3.SquareTimes(3) * ones3;
        var ones12 = ones6.SquareTimes(6) * ones6;
        var result = (SquareTimes(55) * this).SquareTimes(4);
        for (var i = 0; i < 16; i++)
            result = result.SquareTimes(12) * ones12;
        return result;
    }

    /// <summary>Enters Montgomery form in a quarter of a multiplication's word products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Felt FromWord(ulong value)
    {
        var (factor, top) = (RSquared.montgomery, 0UL);
        var t0 = Word.Multiply(value, factor.L0, ref top);
        var t1 = Word.Multiply(value, factor.L1, ref top);
        var t2 = Word.Multiply(value, factor.L2, ref top);
        var t3 = Word.Multiply(value, factor.L3, ref top);
        return Reduce(t0, t1, t2, t3, top, 0, 0, 0);
    }

    private Felt SquareTimes(int count)
    {
        var result = this;
        for (var i = 0; i < count; i++)
            result = result.Square();
        return result;
    }

    /// <summary>Montgomery reduction: t / 2^256 mod p, for t below p × 2^256.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Felt Reduce(ulong t0, ulong t1, ulong t2, ulong t3, ulong t4, ulong t5, ulong t6, ulong t7)
    {
        // Subtracts the multiple m × p that clears t's low half. As p is 1 mod 2^192, m's first three limbs are t's
        // own, and all that remains of m × p is m × PrimeTop, three limbs up: four word products instead of twenty.
        ulong carry = 0,
            borrow = 0;
        var m3 = Word.Subtract(t3, Word.Multiply(t0, PrimeTop, ref carry), ref borrow);
        var r0 = Word.Subtract(t4, Word.Multiply(t1, PrimeTop, ref carry), ref borrow);
        var r1 = Word.Subtract(t5, Word.Multiply(t2, PrimeTop, ref carry), ref borrow);
        var r2 = Word.Subtract(t6, Word.Multiply(m3, PrimeTop, ref carry), ref borrow);
        var r3 = t7 - carry - borrow;
        return AddPrimeIf(r3 >> 63, r0, r1, r2, r3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Felt AddPrimeIf(ulong bit, ulong l0, ulong l1, ulong l2, ulong l3)
    {
        l0 += bit;
        var carry = Word.Bit(l0 < bit);
        l1 += carry;
        carry = Word.Bit(l1 < carry);
        l2 += carry;
        return new(new(l0, l1, l2, l3 + Word.Bit(l2 < carry) + (PrimeTop & (0 - bit))));
    }
}
