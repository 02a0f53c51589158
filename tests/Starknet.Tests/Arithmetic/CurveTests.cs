using System.Numerics;
using Guardian.Starknet.Curve;
using static Guardian.Starknet.Tests.Samples;

namespace Guardian.Starknet.Tests.Arithmetic;

public class CurveTests
{
    private static readonly CurvePoint G = CurvePoint.Generator;

    [Fact]
    public void Scalars_agree_with_integers_modulo_the_order()
    {
        static Scalar From(BigInteger value) => Scalar.From(value.ToFelt().Canonical);

        foreach (var (a, b) in Pairs(N, 150))
        {
            Assert.Equal((a + b) % N, (From(a) + From(b)).Canonical.ToBigInteger());
            Assert.Equal(a * b % N, (From(a) * From(b)).Canonical.ToBigInteger());
        }

        foreach (var a in Below(P, 100))
            Assert.Equal(BigInteger.ModPow(a, N - 2, N), From(a).InverseOrZero().Canonical.ToBigInteger());
    }

    [Fact]
    public void Every_multiplication_agrees_with_the_chord_and_tangent_rule()
    {
        var table = new PointTable(G, bits: 252, window: 4);
        foreach (var k in Below(P, 30).Concat([N - 1, N, N + 1]))
        {
            var expected = CurvePoint.Infinity;
            for (var bit = 251; bit >= 0; bit--)
                expected = Chord(Chord(expected, expected), (k >> bit).IsEven ? CurvePoint.Infinity : G);

            var scalar = k.ToFelt();
            Assert.Equal(expected, G.MultiplyVariableTime(scalar));
            Assert.Equal(expected, table.AddMultipleVariableTime(default, scalar.Canonical).ToAffineVariableTime());
            Assert.Equal(expected.X, table.XOfMultiple(scalar.Canonical));
        }
    }

    [Fact]
    public void Addition_covers_equal_opposite_and_infinite_points()
    {
        var twice = Chord(G, G);
        Assert.Equal(twice, G.AddVariableTime(G));
        Assert.Equal(twice, G.DoubleVariableTime());
        Assert.True(G.AddVariableTime(-G).IsInfinity);
        Assert.Equal(G, CurvePoint.Infinity.AddVariableTime(G).AddVariableTime(CurvePoint.Infinity));
        Assert.Equal(twice.X, ProjectivePoint.Infinity.Add(G).Add(G).AffineX());
        Assert.Equal(twice.X, ProjectivePoint.Infinity.Add(G).Add(-G).Add(twice).AffineX());
    }

    [Fact]
    public void A_point_is_found_from_its_x()
    {
        Assert.True(CurvePoint.TryFromXVariableTime(G.X, out var point));
        Assert.Equal(G, point);
        Assert.True(point.IsOnCurve);
        Assert.False(PublicKey.Zero.IsOnCurve);
    }

    private static CurvePoint Chord(CurvePoint a, CurvePoint b)
    {
        if (a.IsInfinity || b.IsInfinity)
            return a.IsInfinity ? b : a;
        if (a == -b)
            return CurvePoint.Infinity;

        var slope = a == b ? (a.X * a.X * 3 + 1) / (a.Y * 2) : (b.Y - a.Y) / (b.X - a.X);
        var x = slope * slope - a.X - b.X;
        return new(x, slope * (a.X - x) - a.Y);
    }
}
