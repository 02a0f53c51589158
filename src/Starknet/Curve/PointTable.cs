using Guardian.Starknet.Arithmetic;

namespace Guardian.Starknet.Curve;

/// <summary>Multiples of one point, a row for each window of a scalar, so that multiplying needs no doubling.</summary>
internal sealed class PointTable
{
    private readonly int window;
    private readonly int rows;
    private readonly int rowLength;

    // Row r holds digit × 2^(r × window) × the point, for each digit from 1 up.
    private readonly CurvePoint[] multiples;

    public PointTable(CurvePoint point, int bits, int window)
    {
        this.window = window;
        rows = (bits + window - 1) / window;
        rowLength = (1 << window) - 1;

        var all = new JacobianPoint[rows * rowLength];
        var step = new JacobianPoint(point);
        for (var row = 0; row < rows; row++)
        {
            var multiple = step;
            for (var i = 0; i < rowLength; i++)
            {
                all[row * rowLength + i] = multiple;
                multiple = multiple.AddVariableTime(step);
            }

            step = multiple;
        }

        multiples = JacobianPoint.ToAffine(all);
    }

    /// <summary>sum + scalar × the point.</summary>
    public JacobianPoint AddMultipleVariableTime(JacobianPoint sum, in Limbs scalar)
    {
        for (var row = 0; row < rows; row++)
        {
            var digit = scalar.Bits(row * window, window);
            if (digit != 0)
                sum = sum.AddVariableTime(multiples[row * rowLength + digit - 1]);
        }

        return sum;
    }

    /// <summary>The x of scalar × the point. Every entry is read and every row added, whatever the scalar.</summary>
    public Felt XOfMultiple(in Limbs secret)
    {
        var sum = ProjectivePoint.Infinity;
        for (var row = 0; row < rows; row++)
        {
            var digit = (ulong)secret.Bits(row * window, window);
            Felt x = default,
                y = default;
            for (var i = 0; i < rowLength; i++)
            {
                ref readonly var entry = ref multiples[row * rowLength + i];
                var wanted = Word.EqualMask(digit, (ulong)i + 1);
                x = Felt.Select(wanted, entry.X, x);
                y = Felt.Select(wanted, entry.Y, y);
            }

            // A zero digit matches no entry. Its meaningless sum is computed all the same, and dropped.
            sum = ProjectivePoint.Select(Word.EqualMask(digit, 0), sum, sum.Add(new CurvePoint(x, y)));
        }

        return sum.AffineX();
    }
}
