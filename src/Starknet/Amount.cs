using System.Globalization;
using System.Numerics;
using System.Text.Json.Serialization;
using Guardian.Starknet.Arithmetic;
using Guardian.Starknet.Json;

namespace Guardian.Starknet;

/// <summary>
/// A quantity of a token in its smallest unit: Cairo's u256. Arithmetic throws <see cref="OverflowException"/> rather
/// than wrap. Its JSON is a decimal string.
/// </summary>
[JsonConverter(typeof(AmountConverter))]
public readonly record struct Amount(UInt128 Low, UInt128 High) : IComparable<Amount>
{
    private Amount(in Limbs limbs)
        : this(limbs.Low, limbs.High) { }

    public static Amount Zero => default;

    public static Amount MaxValue => new(UInt128.MaxValue, UInt128.MaxValue);

    public bool IsZero => this == Zero;

    private Limbs Limbs => new(Low, High);

    public static implicit operator Amount(uint value) => new(value, 0);

    public static implicit operator Amount(ulong value) => new(value, 0);

    public static implicit operator Amount(UInt128 value) => new(value, 0);

    public static Amount operator +(Amount a, Amount b)
    {
        var sum = Limbs.Add(a.Limbs, b.Limbs, out var carry);
        return carry == 0 ? new(sum) : throw OutOfRange();
    }

    public static Amount operator -(Amount a, Amount b)
    {
        var difference = Limbs.Subtract(a.Limbs, b.Limbs, out var borrow);
        return borrow == 0 ? new(difference) : throw OutOfRange();
    }

    public static Amount operator *(Amount a, Amount b) => FromBigInteger(a.ToBigInteger() * b.ToBigInteger());

    /// <summary>Rounds down.</summary>
    public static Amount operator /(Amount a, Amount b) => FromBigInteger(a.ToBigInteger() / b.ToBigInteger());

    public static bool operator <(Amount a, Amount b) => a.Limbs.IsBelow(b.Limbs);

    public static bool operator >(Amount a, Amount b) => b < a;

    public static bool operator <=(Amount a, Amount b) => !(b < a);

    public static bool operator >=(Amount a, Amount b) => !(a < b);

    public static Amount Min(Amount a, Amount b) => a < b ? a : b;

    public static Amount Max(Amount a, Amount b) => a < b ? b : a;

    /// <summary>The sum, or <see cref="MaxValue"/>: for totals of what any token may claim in an event.</summary>
    public Amount SaturatingAdd(Amount other) => this + Min(other, MaxValue - this);

    /// <summary>The difference, or zero.</summary>
    public Amount SaturatingSubtract(Amount other) => this - Min(other, this);

    /// <exception cref="OverflowException">The value is negative, or 2^256 or more.</exception>
    public static Amount FromBigInteger(BigInteger value) =>
        Limbs.TryFromBigInteger(value, out var limbs) ? new(limbs) : throw OutOfRange();

    /// <summary>The felt's canonical value, which always fits.</summary>
    internal static Amount FromFelt(Felt value) => new(value.Canonical);

    /// <summary>Reads a u256 as calldata carries it.</summary>
    /// <exception cref="OverflowException">A half does not fit in 128 bits.</exception>
    internal static Amount FromFelts(Felt low, Felt high) => new(low.ToUInt128(), high.ToUInt128());

    /// <summary>Reads a u256 as calldata carries it, unless a half does not fit in 128 bits.</summary>
    internal static bool TryFromFelts(Felt low, Felt high, out Amount amount)
    {
        var fits = low.TryToUInt128(out var lowHalf) & high.TryToUInt128(out var highHalf);
        amount = fits ? new(lowHalf, highHalf) : default;
        return fits;
    }

    /// <exception cref="FormatException">The text is not decimal digits below 2^256.</exception>
    public static Amount Parse(ReadOnlySpan<char> text) =>
        TryParse(text, out var amount)
            ? amount
            : throw new FormatException(
                $"{Excerpt.Quote(text)} is not an amount: expected the token's smallest unit in decimal, below 2^256."
            );

    /// <summary>Reads decimal digits, with no sign, point or separator.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out Amount amount)
    {
        var valid = Digits.TryParseDecimal(text, out var limbs);
        amount = new(limbs);
        return valid;
    }

    public BigInteger ToBigInteger() => Limbs.ToBigInteger();

    public int CompareTo(Amount other) => Limbs.CompareTo(other.Limbs);

    /// <summary>Decimal digits.</summary>
    public override string ToString() =>
        High == 0 ? Low.ToString(CultureInfo.InvariantCulture) : ToBigInteger().ToString(CultureInfo.InvariantCulture);

    private static OverflowException OutOfRange() => new("An amount is at least 0 and below 2^256.");
}
