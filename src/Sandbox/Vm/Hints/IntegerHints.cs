using System.Numerics;

namespace Guardian.Sandbox.Vm.Hints;

/// <summary>The hints behind Cairo's integer types.</summary>
internal static class IntegerHints
{
    public static void WideMul128(HintCall hint) =>
        hint.SetHalves("low", "high", hint.Integer("lhs") * hint.Integer("rhs"));

    public static void DivMod(HintCall hint)
    {
        var (quotient, remainder) = Divide(hint.Integer("lhs"), hint.Integer("rhs"));
        hint.SetInteger("quotient", quotient);
        hint.SetInteger("remainder", remainder);
    }

    public static void WideDivMod(HintCall hint, int limbs)
    {
        var (quotient, remainder) = Divide(hint.Limbs("dividend", limbs), hint.Limbs("divisor", 2));
        hint.SetLimbs("quotient", limbs, quotient);
        hint.SetLimbs("remainder", 2, remainder);
    }

    public static void SquareRoot(HintCall hint) => hint.SetInteger("dst", Root(hint.Integer("value")));

    public static void Uint256SquareRoot(HintCall hint)
    {
        var value = hint.Integer("value_low") + (hint.Integer("value_high") << 128);
        var root = Root(value);
        var remainder = value - (root * root);
        hint.SetInteger("sqrt0", root & ulong.MaxValue);
        hint.SetInteger("sqrt1", root >> 64);
        hint.SetHalves("remainder_low", "remainder_high", remainder);
        hint.Set("sqrt_mul_2_minus_remainder_ge_u128", (2 * root) - remainder > UInt128.MaxValue);
    }

    /// <summary>Splits value as x * scalar + y, with x as large as it may be.</summary>
    public static void LinearSplit(HintCall hint)
    {
        var (value, scalar) = (hint.Integer("value"), hint.Integer("scalar"));
        var x = BigInteger.Min(Divide(value, scalar).Quotient, hint.Integer("max_x"));
        hint.SetInteger("x", x);
        hint.SetInteger("y", value - (x * scalar));
    }

    /// <summary>Gives r and k with r b = k n + 1, or else a common factor that proves there are none.</summary>
    public static void InverseModN(HintCall hint)
    {
        var (b, n) = (hint.Limbs("b", 2), hint.Limbs("n", 2));
        var factor = BigInteger.GreatestCommonDivisor(b, n);
        if (factor.IsOne && !n.IsOne)
        {
            var inverse = Inverse(b, n);
            hint.Set("g0_or_no_inv", Felt.Zero);
            hint.SetLimbs("s_or_r", 2, inverse);
            hint.SetLimbs("t_or_k", 2, ((inverse * b) - 1) / n);
            return;
        }

        // A low limb of zero would read as "there is an inverse", and an odd factor or 2 never has one.
        if (factor.IsEven)
            factor = 2;
        hint.SetHalves("g0_or_no_inv", "g1_option", factor);
        hint.SetLimbs("s_or_r", 2, b / factor);
        hint.SetLimbs("t_or_k", 2, n / factor);
    }

    private static (BigInteger Quotient, BigInteger Remainder) Divide(BigInteger dividend, BigInteger divisor) =>
        divisor.IsZero ? throw new VmException("A hint divided by zero.") : BigInteger.DivRem(dividend, divisor);

    private static BigInteger Root(BigInteger value)
    {
        // Newton's method falls to the floor of the root from any start above it.
        var root = BigInteger.One << (int)((value.GetBitLength() + 1) / 2);
        while (root * root > value)
            root = (root + (value / root)) / 2;
        return root;
    }

    private static BigInteger Inverse(BigInteger value, BigInteger modulus)
    {
        var (remainder, nextRemainder) = (modulus, value % modulus);
        var (weight, nextWeight) = (BigInteger.Zero, BigInteger.One);
        while (!nextRemainder.IsZero)
        {
            var quotient = remainder / nextRemainder;
            (remainder, nextRemainder) = (nextRemainder, remainder - (quotient * nextRemainder));
            (weight, nextWeight) = (nextWeight, weight - (quotient * nextWeight));
        }

        return weight.Sign < 0 ? weight + modulus : weight;
    }
}
