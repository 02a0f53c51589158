using System.Numerics;
using System.Text;
using System.Text.Json;
using Guardian.Starknet.Arithmetic;
using static Guardian.Starknet.Tests.Samples;

namespace Guardian.Starknet.Tests.Arithmetic;

public class FeltTests
{
    [Fact]
    public void Operators_agree_with_integers_modulo_p()
    {
        foreach (var (a, b) in Pairs(P, 250))
        {
            Felt x = a.ToFelt(),
                y = b.ToFelt();
            Assert.True(((a + b) % P).ToFelt() == x + y, $"{x} + {y}");
            Assert.True(((a - b + P) % P).ToFelt() == x - y, $"{x} - {y}");
            Assert.True((a * b % P).ToFelt() == x * y, $"{x} * {y}");
            Assert.Equal(a.CompareTo(b), x.CompareTo(y));
            Assert.Equal((a < b, a <= b, a > b, a >= b, a == b), (x < y, x <= y, x > y, x >= y, x == y));
        }
    }

    [Fact]
    public void Squares_inverses_and_roots_agree_with_integers_modulo_p()
    {
        foreach (var a in Below(P, 1000))
        {
            var x = a.ToFelt();
            Assert.Equal((a * a % P).ToFelt(), x.Square());
            Assert.Equal(BigInteger.ModPow(a, P - 2, P), x.InverseOrZero().ToBigInteger());
            Assert.Equal(BigInteger.ModPow(a, P / 2, P) <= 1, x.TrySqrtVariableTime(out _));
            Assert.True(x.Square().TrySqrtVariableTime(out var root));
            Assert.Equal(BigInteger.Min(a, P - a), root.ToBigInteger());
        }
    }

    [Fact]
    public void Loose_felts_agree_with_integers_modulo_p_up_to_their_limit_of_sums()
    {
        // The arithmetic sees each felt × 2^280, so the patterns have to appear there too.
        var unscale = BigInteger.ModPow(BigInteger.Pow(2, 280), P - 2, P);
        foreach (var (a, b) in Pairs(P, 80).SelectMany(pair => new[] { pair, (pair.A * unscale, pair.B * unscale) }))
        {
            Felt x = (a % P).ToFelt(),
                y = (b % P).ToFelt();
            LooseFelt first = LooseFelt.From(x),
                second = LooseFelt.From(y),
                up = default,
                down = default;
            for (var i = 0; i < 32; i++)
                (up, down) = (up + first + second, down - first - second);

            Assert.Equal((x * y, x * x), ((first * second).ToFelt(), first.Square().ToFelt()));
            Assert.Equal(((x + y) * 32, -(x + y) * 32), (up.ToFelt(), down.ToFelt()));
            Assert.Equal(-((x + y) * 32).Square(), (up.Normalize() * down.Normalize()).ToFelt());
        }
    }

    [Fact]
    public void Quick_hex_agrees_with_the_careful_kind_for_every_length_and_every_byte_in_every_place()
    {
        var random = new Random(1);
        for (var digits = 0; digits <= 64; digits++)
        {
            byte[] text = [.. "0x"u8, .. random.GetItems("0123456789abcdefABCDEF"u8, digits)];
            for (var place = 0; place < text.Length; place++)
            {
                var usual = text[place];
                for (var other = 0; other < 256; other++)
                {
                    text[place] = (byte)other;
                    Felt careful = default;
                    var valid = Digits.HasHexPrefix<byte>(text) && Felt.TryParse(text, out careful);
                    if (valid != Felt.TryParseHexVariableTime(text, out var quick) || quick != careful)
                        Assert.Fail(Convert.ToHexString(text));
                }

                text[place] = usual;
            }
        }
    }

    [Fact]
    public void Zero_has_no_inverse() => Assert.Throws<DivideByZeroException>(() => Felt.One / Felt.Zero);

    [Fact]
    public void Every_form_of_a_felt_reads_back()
    {
        foreach (var a in Below(P, 500))
        {
            var x = a.ToFelt();
            var (l0, l1, l2, l3) = x.ToLimbs();
            Assert.Equal(a, x.ToBigInteger());
            Assert.Equal(a, new BigInteger(x.ToBigEndian(), isUnsigned: true, isBigEndian: true));
            Assert.Equal(x, Felt.FromBigEndian(x.ToBigEndian()));
            Assert.Equal(x, Felt.FromLimbs(l0, l1, l2, l3));
            Assert.Equal(x, Felt.Parse(x.ToString().ToUpperInvariant()));
            Assert.Equal(x, Felt.Parse(Encoding.UTF8.GetBytes($"{a}")));
            Assert.Equal(x, JsonSerializer.Deserialize<Felt>(JsonSerializer.Serialize(x)));
            Assert.Equal(Felt.FromLimbs(l0, 0, 0, 0), l0);
            Assert.Equal(a <= ulong.MaxValue, x.TryToUInt64(out _));
            Assert.Equal(a <= UInt128.MaxValue, x.TryToUInt128(out _));
        }
    }

    [Fact]
    public void Only_the_reducing_conversions_accept_p_or_more()
    {
        foreach (var a in Below(R, 500))
        {
            var bytes = a.ToByteArray(isUnsigned: true, isBigEndian: true);
            Assert.Equal((a % P).ToFelt(), Felt.FromBigEndianModP(bytes));
            Assert.Equal(-(a % P).ToFelt(), Felt.FromBigIntegerModP(-a));
        }

        Assert.Throws<OverflowException>(() => Felt.FromBigInteger(P));
        Assert.Throws<OverflowException>(() => Felt.FromBigInteger(-1));
        Assert.Throws<OverflowException>(() => Felt.FromBigEndian(P.ToByteArray(true, true)));
        Assert.Equal(P + long.MinValue, Felt.FromInt64(long.MinValue).ToBigInteger());
    }

    [Theory]
    [InlineData("")]
    [InlineData("0x")]
    [InlineData("0xg")]
    [InlineData("ab")]
    [InlineData("-1")]
    [InlineData(" 1")]
    [InlineData("1.0")]
    [InlineData("0x\u0661")]
    [InlineData("0x800000000000011000000000000000000000000000000000000000000000001")]
    [InlineData("0x10000000000000000000000000000000000000000000000000000000000000001")]
    [InlineData("115792089237316195423570985008687907853269984665640564039457584007913129639937")]
    public void Text_that_is_no_felt_is_refused(string text)
    {
        Assert.False(Felt.TryParse(Encoding.UTF8.GetBytes(text), out _));
        Assert.Contains("is not a felt", Assert.Throws<FormatException>(() => Felt.Parse(text)).Message);
    }

    [Fact]
    public void Short_strings_hold_31_ascii_characters()
    {
        Assert.Equal("0x534e5f4d41494e", Felt.FromShortString("SN_MAIN").ToString());
        Assert.True(Felt.FromShortString(new string('z', 31)).TryToShortString(out var text));
        Assert.Equal(new string('z', 31), text);
        Assert.False(Felt.One.TryToShortString(out _));
        Assert.Throws<FormatException>(() => Felt.FromShortString(new string('z', 32)));
        Assert.Throws<FormatException>(() => Felt.FromShortString("é"));
    }

    [Fact]
    public void Json_is_hex_also_for_dictionary_keys()
    {
        const string Json = """{"0x1f":{"0x2":{"r":"0x0","s":"0x4"}}}""";
        var read = JsonSerializer.Deserialize<Dictionary<Address, Dictionary<PublicKey, Signature>>>(Json)!;
        Assert.Equal(new Signature(0, 4), read[new(31)][new(2)]);
        Assert.Equal(Json, JsonSerializer.Serialize(read));
        Assert.Equal(new Signature(1, 2), JsonSerializer.Deserialize<Signature>("""["\u0030x1", "0x02"]"""));
    }

    [Theory]
    [InlineData("12")]
    [InlineData("\"12\"")]
    [InlineData("null")]
    public void Json_that_is_not_hex_is_refused(string json) =>
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Felt>(json));

    [Theory]
    [InlineData("1234")]
    [InlineData("0x800000000000000000000000000000000000000000000000000000000000000")]
    public void A_typed_address_needs_its_prefix_and_range(string text) =>
        Assert.Contains("is not an address", Assert.Throws<FormatException>(() => Address.Parse(text)).Message);
}
