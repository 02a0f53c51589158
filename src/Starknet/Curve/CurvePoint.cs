namespace Guardian.Starknet.Curve;

/// <summary>
/// A point of the STARK curve y² = x³ + x + β, for public values: the time taken depends on them. The default, (0, 0),
/// stands for the point at infinity, as it does in Cairo.
/// </summary>
internal readonly record struct CurvePoint(Felt X, Felt Y)
{
    public static Felt Beta { get; } = Felt.Parse("0x6f21413efbe40de150e596d72f7a8c5609ad26c15c915c1f4cdfcb99cee9e89");

    public static CurvePoint Generator { get; } =
        new(
            Felt.Parse("0x1ef15c18599971b7beced415a40f0c7deacfd9b0d1819e03d723d8bc943cfca"),
            Felt.Parse("0x5668060aa49730b7be4801df46ec62de53ecd11abe43a32873000c36e8dc1f")
        );

    public static CurvePoint Infinity => default;

    // The group's order is odd, so no finite point has y = 0.
    public bool IsInfinity => Y.IsZero;

    /// <summary>Whether this is a finite point of the curve.</summary>
    public bool IsOnCurve => Y.Square() == RightSide(X);

    public static CurvePoint operator -(in CurvePoint point) => new(point.X, -point.Y);

    /// <summary>The point with this x and the smaller y, when there is one.</summary>
    public static bool TryFromXVariableTime(Felt x, out CurvePoint point)
    {
        var exists = RightSide(x).TrySqrtVariableTime(out var y);
        point = exists ? new(x, y) : Infinity;
        return exists;
    }

    public CurvePoint AddVariableTime(in CurvePoint other) =>
        new JacobianPoint(this).AddVariableTime(other).ToAffineVariableTime();

    public CurvePoint DoubleVariableTime() => new JacobianPoint(this).Double().ToAffineVariableTime();

    public CurvePoint MultiplyVariableTime(Felt scalar) =>
        new JacobianPoint(this).MultiplyVariableTime(scalar.Canonical).ToAffineVariableTime();

    public override string ToString() => $"({X}, {Y})";

    private static Felt RightSide(in Felt x) => (x.Square() + Felt.One) * x + Beta;
}
