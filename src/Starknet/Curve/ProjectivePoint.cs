namespace Guardian.Starknet.Curve;

/// <summary>The point (X / Z, Y / Z), for secrets: one formula covers every sum, so nothing branches.</summary>
internal readonly struct ProjectivePoint(Felt x, Felt y, Felt z)
{
    private static readonly Felt ThreeBeta = CurvePoint.Beta * 3;

    private readonly Felt x = x,
        y = y,
        z = z;

    public static ProjectivePoint Infinity => new(Felt.Zero, Felt.One, Felt.Zero);

    public static ProjectivePoint Select(ulong mask, in ProjectivePoint set, in ProjectivePoint clear) =>
        new(Felt.Select(mask, set.x, clear.x), Felt.Select(mask, set.y, clear.y), Felt.Select(mask, set.z, clear.z));

    /// <summary>
    /// Adds a finite point by the complete law of Renes, Costello and Batina (2016), with a = 1. It holds for a point
    /// and itself, its negation or infinity, because the group's order is odd.
    /// </summary>
    public ProjectivePoint Add(in CurvePoint other)
    {
        Felt xx = x * other.X,
            yy = y * other.Y;
        var xy = (x + y) * (other.X + other.Y) - xx - yy;
        var xz = x + other.X * z;
        var yz = y + other.Y * z;

        var offset = xz + ThreeBeta * z;
        Felt below = yy - offset,
            above = yy + offset;
        var tangent = xx + xx + xx + z;
        var cross = xx - z + ThreeBeta * xz;
        return new(xy * below - yz * cross, above * below + tangent * cross, yz * above + xy * tangent);
    }

    /// <summary>The x coordinate, or zero at infinity.</summary>
    public Felt AffineX() => x * z.InverseOrZero();
}
