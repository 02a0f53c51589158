using Guardian.Starknet.Arithmetic;
using Guardian.Starknet.Curve;

namespace Guardian.Starknet.Hashing;

/// <summary>Starknet's Pedersen hash. Its time depends on the input, so it is for public values only.</summary>
internal static class Pedersen
{
    // Eight bits a window makes 1 MB of tables, which the first hash builds in some ten milliseconds.
    private const int Window = 8;

    // StarkWare's constants, taken from the digits of pi. Each input has one point for its low 248 bits, and one for
    // the four above them.
    private static readonly CurvePoint Shift = Point(
        "0x49ee3eba8c1600700ee1b87eb599f16716b0b1022947733551fde4050ca6804",
        "0x3ca0cfe4b3bc6ddf346d49d06ea0ed34e621062c0e056c1d0405d266e10268a"
    );

    private static readonly InputTables First = new(
        Point(
            "0x234287dcbaffe7f969c748655fca9e58fa8120b6d56eb0c1080d17957ebe47b",
            "0x3b056f100f96fb21e889527d41f4e39940135dd7a6c94cc6ed0268ee89e5615"
        ),
        Point(
            "0x4fa56f376c83db33f9dab2656558f3399099ec1de5e3018b7a6932dba8aa378",
            "0x3fa0984c931c9e38113e0c0e47e4401562761f92a7a23b45168f4e80ff5b54d"
        )
    );

    private static readonly InputTables Second = new(
        Point(
            "0x4ba4cc166be8dec764910f75b45f74b40c690c74709e90f3aa372f0bd2d6997",
            "0x40301cf5c1751f4b971e46c4ede85fcac5c59a5ce5ae7c48151f27b24b219c"
        ),
        Point(
            "0x54302dcb0e6cc1c6e44cca8f61a63bb2ca65048d53fb325d36ff12c49a58202",
            "0x1b77b3e37d13504b348046268d8ae25ce98ad783c25561a879dcc77e99c2426"
        )
    );

    /// <summary>The hash of a pair.</summary>
    public static Felt Hash(Felt a, Felt b) =>
        Second.Add(First.Add(new JacobianPoint(Shift), a), b).ToAffineVariableTime().X;

    /// <summary>The hash of a list: a chain from zero over the values, and then over their count.</summary>
    public static Felt HashMany(params ReadOnlySpan<Felt> values)
    {
        var hash = Felt.Zero;
        foreach (var value in values)
            hash = Hash(hash, value);
        return Hash(hash, (uint)values.Length);
    }

    private static CurvePoint Point(string x, string y) => new(Felt.Parse(x), Felt.Parse(y));

    private sealed class InputTables(CurvePoint lowPoint, CurvePoint highPoint)
    {
        private readonly PointTable low = new(lowPoint, bits: 248, Window);
        private readonly PointTable high = new(highPoint, bits: 4, window: 4);

        public JacobianPoint Add(in JacobianPoint sum, Felt input)
        {
            var (l0, l1, l2, l3) = input.Canonical;
            var withLow = low.AddMultipleVariableTime(sum, new Limbs(l0, l1, l2, l3 & (ulong.MaxValue >> 8)));
            return high.AddMultipleVariableTime(withLow, new Limbs(l3 >> 56, 0, 0, 0));
        }
    }
}
