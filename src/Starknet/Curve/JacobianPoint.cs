using Guardian.Starknet.Arithmetic;

namespace Guardian.Starknet.Curve;

/// <summary>The point (X / Z², Y / Z³), which adds without dividing. Z = 0 is infinity. For public values.</summary>
internal readonly struct JacobianPoint(Felt x, Felt y, Felt z)
{
    public readonly Felt X = x,
        Y = y,
        Z = z;

    public JacobianPoint(in CurvePoint point)
        : this(point.X, point.Y, point.IsInfinity ? Felt.Zero : Felt.One) { }

    public bool IsInfinity => Z.IsZero;

    public static JacobianPoint operator -(in JacobianPoint point) => new(point.X, -point.Y, point.Z);

    /// <summary>Converts finite points, sharing one inversion among them all.</summary>
    public static CurvePoint[] ToAffine(ReadOnlySpan<JacobianPoint> points)
    {
        var productBefore = new Felt[points.Length];
        var product = Felt.One;
        for (var i = 0; i < points.Length; i++)
        {
            productBefore[i] = product;
            product *= points[i].Z;
        }

        var affine = new CurvePoint[points.Length];
        var inverse = product.Inverse();
        for (var i = points.Length - 1; i >= 0; i--)
        {
            affine[i] = points[i].Scale(inverse * productBefore[i]);
            inverse *= points[i].Z;
        }

        return affine;
    }

    public CurvePoint ToAffineVariableTime() => IsInfinity ? CurvePoint.Infinity : Scale(Z.Inverse());

    public bool HasX(in Felt affineX) => !IsInfinity && X == affineX * Z.Square();

    public JacobianPoint Double()
    {
        var xx = X.Square();
        var slope = xx + xx + xx + Z.Square().Square();
        var twoY = Y + Y;
        var twoYY = twoY * Y;
        var fourXYY = (X + X) * twoYY;
        var fourY4 = twoYY.Square();
        var x3 = slope.Square() - fourXYY - fourXYY;
        return new(x3, slope * (fourXYY - x3) - fourY4 - fourY4, twoY * Z);
    }

    public JacobianPoint AddVariableTime(in CurvePoint other)
    {
        if (other.IsInfinity)
            return this;
        if (IsInfinity)
            return new(other);

        var zz = Z.Square();
        return AddAligned(X, Y, other.X * zz, other.Y * zz * Z, Z);
    }

    public JacobianPoint AddVariableTime(in JacobianPoint other)
    {
        if (other.IsInfinity)
            return this;
        if (IsInfinity)
            return other;

        Felt zz = Z.Square(),
            otherZZ = other.Z.Square();
        return AddAligned(X * otherZZ, Y * otherZZ * other.Z, other.X * zz, other.Y * zz * Z, Z * other.Z);
    }

    /// <summary>Multiplies by a scalar below 2^252, in signed odd digits of five bits.</summary>
    public JacobianPoint MultiplyVariableTime(in Limbs scalar)
    {
        Span<JacobianPoint> oddMultiples = stackalloc JacobianPoint[8];
        oddMultiples[0] = this;
        var twice = Double();
        for (var i = 1; i < oddMultiples.Length; i++)
            oddMultiples[i] = oddMultiples[i - 1].AddVariableTime(twice);

        Span<sbyte> digits = stackalloc sbyte[256];
        for (int bit = 0, carry = 0; bit < digits.Length; bit++)
        {
            if (scalar.Bits(bit, 1) == carry)
                continue;
            var digit = scalar.Bits(bit, 5) + carry;
            carry = digit >> 4;
            digits[bit] = (sbyte)(digit - (carry << 5));
            bit += 4;
        }

        JacobianPoint sum = default;
        for (var bit = digits.LastIndexOfAnyExcept((sbyte)0); bit >= 0; bit--)
        {
            sum = sum.Double();
            int digit = digits[bit];
            if (digit != 0)
                sum = sum.AddVariableTime(digit > 0 ? oddMultiples[digit / 2] : -oddMultiples[-digit / 2]);
        }

        return sum;
    }

    /// <summary>Adds two finite points that have been brought to the same Z.</summary>
    private static JacobianPoint AddAligned(in Felt x1, in Felt y1, in Felt x2, in Felt y2, in Felt z)
    {
        Felt run = x2 - x1,
            rise = y2 - y1;
        if (run.IsZero)
            return rise.IsZero ? new JacobianPoint(x1, y1, z).Double() : default;

        var run2 = run.Square();
        var run3 = run2 * run;
        var scaledX = x1 * run2;
        var x3 = rise.Square() - run3 - scaledX - scaledX;
        return new(x3, rise * (scaledX - x3) - y1 * run3, z * run);
    }

    private CurvePoint Scale(in Felt inverseZ)
    {
        var square = inverseZ.Square();
        return new(X * square, Y * square * inverseZ);
    }
}
