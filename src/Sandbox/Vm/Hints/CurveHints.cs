using System.Security.Cryptography;
using Guardian.Starknet.Curve;

namespace Guardian.Sandbox.Vm.Hints;

/// <summary>The hints behind Cairo's STARK curve operations.</summary>
internal static class CurveHints
{
    // The point only keeps sums away from infinity, and is subtracted again. One that no contract can know is enough.
    private static readonly CurvePoint Random = DrawPoint();

    /// <summary>
    /// The smaller root of the value. Three is not a square, so a root of thrice the value proves it has none.
    /// </summary>
    public static void FieldSqrt(HintCall hint)
    {
        var value = hint["val"].Number;
        if (!value.TrySqrtVariableTime(out var root))
            _ = (value + value + value).TrySqrtVariableTime(out root);
        hint.Set("sqrt", root < -root ? root : -root);
    }

    public static void RandomPoint(HintCall hint)
    {
        hint.Set("x", Random.X);
        hint.Set("y", Random.Y);
    }

    private static CurvePoint DrawPoint()
    {
        while (true)
        {
            var x = Felt.FromBigEndianModP(RandomNumberGenerator.GetBytes(32));
            if (CurvePoint.TryFromXVariableTime(x, out var point))
                return point;
        }
    }
}
