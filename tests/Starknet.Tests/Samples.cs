using System.Numerics;

namespace Guardian.Starknet.Tests;

/// <summary>Seeded numbers for property tests, rich in the limb patterns where a carry goes wrong.</summary>
internal static class Samples
{
    public static readonly BigInteger P = BigInteger.Pow(2, 251) + 17 * BigInteger.Pow(2, 192) + 1;

    public static readonly BigInteger N = Felt.Parse(
            "0x800000000000010ffffffffffffffffb781126dcae7b2321e66a241adc64d2f"
        )
        .ToBigInteger();

    public static readonly BigInteger R = BigInteger.Pow(2, 256);

    private static readonly ulong[] EdgeLimbs =
    [
        0,
        1,
        2,
        ulong.MaxValue,
        ulong.MaxValue - 1,
        1UL << 63,
        0x0800000000000011,
        0x0800000000000010,
    ];

    public static BigInteger[] Below(BigInteger modulus, int count, int seed = 1)
    {
        var random = new Random(seed);
        List<BigInteger> values = [0, 1, 2, modulus - 1, modulus - 2, modulus / 2];
        while (values.Count < count)
        {
            BigInteger value = 0;
            for (var i = 0; i < 4; i++)
            {
                var any = (ulong)random.NextInt64(long.MinValue, long.MaxValue);
                value = (value << 64) | (random.Next(2) == 0 ? any : EdgeLimbs[random.Next(EdgeLimbs.Length)]);
            }

            values.Add(value % modulus);

            // The arithmetic sees Montgomery form, so the patterns have to appear there too.
            if (!modulus.IsEven)
                values.Add(value * BigInteger.ModPow(R, modulus - 2, modulus) % modulus);
        }

        return [.. values];
    }

    public static IEnumerable<(BigInteger A, BigInteger B)> Pairs(BigInteger modulus, int count)
    {
        var values = Below(modulus, count);
        return values.SelectMany(_ => values, (a, b) => (a, b));
    }

    public static Felt ToFelt(this BigInteger value) => Felt.FromBigInteger(value);
}
