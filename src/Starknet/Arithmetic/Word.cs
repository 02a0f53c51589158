using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Guardian.Starknet.Arithmetic;

/// <summary>64-bit arithmetic with carries. Nothing here branches on a value, so secrets may pass through.</summary>
internal static class Word
{
    /// <summary>1 or 0. A conditional expression would leave the compiler free to emit a jump.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Bit(bool value) => Unsafe.BitCast<bool, byte>(value);

    /// <summary>All ones when the words are equal, else zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong EqualMask(ulong a, ulong b) => 0 - Bit(a == b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Add(ulong a, ulong b, ref ulong carry)
    {
        var partial = a + b;
        var sum = partial + carry;
        carry = Bit(partial < a) | Bit(sum < partial);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Subtract(ulong a, ulong b, ref ulong borrow)
    {
        var partial = a - b;
        var difference = partial - borrow;
        borrow = Bit(a < b) | Bit(partial < borrow);
        return difference;
    }

    /// <summary>The low word of a × b + carry; the high word replaces the carry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Multiply(ulong a, ulong b, ref ulong carry)
    {
        var low = a * b + carry;
        carry = High(a, b) + Bit(low < carry);
        return low;
    }

    /// <summary>The low word of a × b + addend + carry; the high word replaces the carry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong MultiplyAdd(ulong a, ulong b, ulong addend, ref ulong carry)
    {
        var partial = a * b + addend;
        var low = partial + carry;
        carry = High(a, b) + Bit(partial < addend) + Bit(low < partial);
        return low;
    }

    // Math.BigMul returns its low word through memory on x64, which costs more than multiplying twice.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong High(ulong a, ulong b) =>
        Bmi2.X64.IsSupported ? Bmi2.X64.MultiplyNoFlags(a, b) : Math.BigMul(a, b, out _);
}
