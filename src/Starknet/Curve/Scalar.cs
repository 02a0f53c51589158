using System.Runtime.CompilerServices;
using Guardian.Starknet.Arithmetic;

namespace Guardian.Starknet.Curve;

/// <summary>An integer modulo the curve's order n, in Montgomery form. No value steers a branch or an index.</summary>
internal readonly struct Scalar
{
    // -1 / n mod 2^64.
    private const ulong NegatedInverse = 0xbb6b3c4ce8bde631;

    private readonly Limbs montgomery;

    private Scalar(in Limbs montgomery) => this.montgomery = montgomery;

    public static Limbs Order => new(0x1e66a241adc64d2f, 0xb781126dcae7b232, ulong.MaxValue, 0x0800000000000010);

    /// <summary>The integer from 0 to n − 1.</summary>
    public Limbs Canonical => (this * new Scalar(new Limbs(1, 0, 0, 0))).montgomery;

    // 2^512 mod n: multiplying by it enters Montgomery form.
    private static Scalar RSquared =>
        new(new(0x6021b3f1ea1c688d, 0x509cf64d14ce60b9, 0xbaf0ab4cf78bbabb, 0x07d9e57c2333766e));

    public static Scalar operator +(in Scalar a, in Scalar b) =>
        ReduceOnce(Limbs.Add(a.montgomery, b.montgomery, out _));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Scalar operator *(in Scalar a, in Scalar b)
    {
        var total = Step(default, a.montgomery, b.montgomery.L0);
        total = Step(total, a.montgomery, b.montgomery.L1);
        total = Step(total, a.montgomery, b.montgomery.L2);
        return ReduceOnce(Step(total, a.montgomery, b.montgomery.L3));
    }

    /// <summary>Any 256-bit integer, reduced modulo n.</summary>
    public static Scalar From(in Limbs value) => RSquared * new Scalar(value);

    /// <summary>Whether the integer is from 1 to n − 1, as a key, a nonce and a signature's halves must be.</summary>
    public static bool IsInRange(in Limbs value) => !value.IsZero & value.IsBelow(Order);

    /// <summary>This to the power n − 2. The table is indexed by that exponent, which is public.</summary>
    public Scalar InverseOrZero()
    {
        Span<Scalar> powers = stackalloc Scalar[16];
        powers[1] = this;
        for (var i = 2; i < powers.Length; i++)
            powers[i] = powers[i - 1] * this;

        var exponent = Limbs.Subtract(Order, new Limbs(2, 0, 0, 0), out _);
        var result = powers[exponent.Bits(248, 4)];
        for (var bit = 244; bit >= 0; bit -= 4)
        {
            for (var i = 0; i < 4; i++)
                result *= result;
            if (exponent.Bits(bit, 4) is > 0 and var digit)
                result *= powers[digit];
        }

        Secrets.Clear(powers);
        return result;
    }

    /// <summary>
    /// (total + a × word) / 2^64 mod n. With a below n, the total stays below 2n and fits four limbs.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Limbs Step(in Limbs total, in Limbs a, ulong word)
    {
        ulong top = 0,
            carry = 0;
        var t0 = Word.MultiplyAdd(a.L0, word, total.L0, ref top);
        var t1 = Word.MultiplyAdd(a.L1, word, total.L1, ref top);
        var t2 = Word.MultiplyAdd(a.L2, word, total.L2, ref top);
        var t3 = Word.MultiplyAdd(a.L3, word, total.L3, ref top);

        var m = t0 * NegatedInverse;
        Word.MultiplyAdd(m, Order.L0, t0, ref carry);
        t1 = Word.MultiplyAdd(m, Order.L1, t1, ref carry);
        t2 = Word.MultiplyAdd(m, Order.L2, t2, ref carry);
        t3 = Word.MultiplyAdd(m, Order.L3, t3, ref carry);
        return new(t1, t2, t3, top + carry);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Scalar ReduceOnce(in Limbs value)
    {
        var reduced = Limbs.Subtract(value, Order, out var borrow);
        return new(Limbs.Select(0 - borrow, value, reduced));
    }
}
