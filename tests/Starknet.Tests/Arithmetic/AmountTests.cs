using System.Numerics;
using System.Text.Json;
using static Guardian.Starknet.Tests.Samples;

namespace Guardian.Starknet.Tests.Arithmetic;

public class AmountTests
{
    [Fact]
    public void Arithmetic_is_exact_or_throws()
    {
        foreach (var (a, b) in Pairs(R, 40))
        {
            Amount x = Amount.FromBigInteger(a),
                y = Amount.FromBigInteger(b);
            Check(a + b, () => x + y);
            Check(a - b, () => x - y);
            Check(a * b, () => x * y);
            Check(BigInteger.Min(a + b, R - 1), () => x.SaturatingAdd(y));
            Check(BigInteger.Max(a - b, 0), () => x.SaturatingSubtract(y));
            Assert.Equal(a.CompareTo(b), x.CompareTo(y));
        }

        static void Check(BigInteger expected, Func<Amount> compute)
        {
            if (expected < 0 || expected >= R)
                Assert.Throws<OverflowException>(() => compute());
            else
                Assert.Equal(expected, compute().ToBigInteger());
        }
    }

    [Fact]
    public void Json_is_a_decimal_string()
    {
        Assert.Equal($"\"{R - 1}\"", JsonSerializer.Serialize(Amount.MaxValue));
        Assert.Equal(Amount.MaxValue, JsonSerializer.Deserialize<Amount>($"\"{R - 1}\""));
        foreach (var json in new[] { $"\"{R}\"", "5", "\"1.5\"", "\"-1\"", "\"0x5\"", "\"\"" })
        {
            Assert.Contains(
                "amount",
                Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Amount>(json)).Message
            );
        }
    }

    [Fact]
    public void Halves_from_calldata_must_fit_128_bits()
    {
        Assert.Equal((BigInteger.One << 129) + 1, Amount.FromFelts(1, 2).ToBigInteger());
        Assert.False(Amount.TryFromFelts(Felt.One + UInt128.MaxValue, 0, out _));
        Assert.False(Amount.TryFromFelts(0, Felt.One + UInt128.MaxValue, out _));
    }
}
