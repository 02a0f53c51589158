using System.Buffers.Binary;
using System.Numerics;
using Guardian.Starknet.Curve;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;

namespace Guardian.Sandbox.Tests.Conformance;

/// <summary>Hints and builtins, against the same sums done here.</summary>
public sealed class ComputationTests(SharedChains chains) : ConformanceTest(chains)
{
    private static readonly BigInteger Two128 = BigInteger.One << 128;

    private static readonly BigInteger[] Wide =
    [
        1,
        2,
        6,
        97,
        Two128 - 1,
        Two128,
        Two128 * 6,
        BigInteger.Pow(3, 160),
        Felt.Prime,
        Two128 * Two128 - 1,
    ];

    [Theory, OnBothChains]
    public async Task Small_integers_divide_compare_and_take_roots(ChainKind kind)
    {
        await UseAsync(kind);
        Assert.Equal([107, 14, 2, 10, 0, -(Felt)93], await CallAsync("small_integers", 100, 7));
        Assert.Equal([7, 0, 0, 0, 1, 7], await CallAsync("small_integers", 0, 7));
        var overflow = await RefusedAsync(RpcErrorCode.ContractError, CallAsync("small_integers", ulong.MaxValue, 1));
        Assert.Equal("u64_add Overflow", overflow.Reason!.Message);
    }

    [Theory, OnBothChains]
    public async Task A_felt_narrows_only_where_it_fits(ChainKind kind)
    {
        await UseAsync(kind);
        Assert.Equal([0, 255, 0, 255, 0, 255, 255, 0], await CallAsync("narrow", 255));
        Assert.Equal([1, 0, 256, 0, 256, 256, 0], await CallAsync("narrow", 256));
        Assert.Equal([1, 0, -Felt.One, 1, .. U256(Felt.Prime - 1)], await CallAsync("narrow", -Felt.One));
    }

    [Theory, OnBothChains]
    public async Task Wide_integers_divide_multiply_and_take_roots(ChainKind kind)
    {
        await UseAsync(kind);
        foreach (var (a, b) in Wide.SelectMany(a => Wide, (a, b) => (a, b)))
        {
            var modulus = a / 2 + b / 3 + 1;
            var result = await CallAsync("wide_integers", [.. U256(a), .. U256(b), .. U256(modulus)]);
            Assert.Equal([.. U256(a / b), .. U256(a % b)], result[..4]);
            var root = result[4].ToBigInteger();
            Assert.InRange(a, root * root, root * root + 2 * root);
            Assert.Equal([.. U256(a * b / modulus % (Two128 * Two128)), .. U256(a * b % modulus)], result[5..]);
        }
    }

    [Theory, OnBothChains]
    public async Task A_modular_inverse_exists_just_when_there_is_no_common_factor(ChainKind kind)
    {
        await UseAsync(kind);
        foreach (var (a, modulus) in Wide.Append(0).SelectMany(a => Wide, (a, modulus) => (a, modulus)))
        {
            var halves = await CallAsync("inverse", [.. U256(a), .. U256(modulus)]);
            var inverse = Amount.FromFelts(halves[0], halves[1]).ToBigInteger();
            if (modulus > 1 && BigInteger.GreatestCommonDivisor(a, modulus) == 1)
                Assert.Equal(1, a * inverse % modulus);
            else
                Assert.Equal(0, inverse);
        }
    }

    [Theory, OnBothChains]
    public async Task Bits_combine(ChainKind kind)
    {
        await UseAsync(kind);
        UInt128 a = new(0xf0e1d2c3b4a59687, 0x0123456789abcdef),
            b = new(0xff00ff00ff00ff00, 0x5555555555555555);
        Assert.Equal([a & b, a ^ b, a | b, BinaryPrimitives.ReverseEndianness(a)], await CallAsync("bits", a, b));
    }

    [Theory, OnBothChains]
    public async Task Hashes_match_our_own(ChainKind kind)
    {
        await UseAsync(kind);
        Felt a = Text("guardian"),
            b = -Felt.One;
        Assert.Equal([Pedersen.Hash(a, b), Poseidon.HashMany(a, b, a)], await CallAsync("hashes", a, b));

        var digest = new byte[32];
        Keccak.Hash256(b.ToBigEndian(), digest);
        Assert.Equal(U256(new(digest, isUnsigned: true)), await CallAsync("keccak", U256(b.ToBigInteger())));
    }

    [Theory, OnBothChains]
    public async Task A_signature_verifies_only_for_its_key_and_hash(ChainKind kind)
    {
        await UseAsync(kind);
        using var key = PrivateKey.Generate();
        var (r, s) = key.Sign(77);
        var offCurve = Enumerable.Range(1, 99).Select(x => new PublicKey((uint)x)).First(x => !x.IsOnCurve);
        Assert.Equal([1], await CallAsync("verify", 77, key.PublicKey, r, s));
        Assert.Equal([0], await CallAsync("verify", 78, key.PublicKey, r, s));
        Assert.Equal([0], await CallAsync("verify", 77, offCurve, r, s));
        Assert.Equal([0], await CallAsync("verify", 77, key.PublicKey, r, 0));
    }

    [Theory, OnBothChains]
    public async Task A_point_made_from_x_has_the_smaller_y(ChainKind kind)
    {
        await UseAsync(kind);
        foreach (var scalar in new Felt[] { 1, 2, 3, 4, 5, -Felt.One })
        {
            var (x, y) = CurvePoint.Generator.MultiplyVariableTime(scalar);
            Assert.Equal([x, y < -y ? y : -y], await CallAsync("multiply", scalar));
        }
    }

    [Theory, OnBothChains]
    public async Task Dictionaries_take_small_and_large_keys(ChainKind kind)
    {
        await UseAsync(kind);
        Felt huge = -Felt.One,
            half = Felt.One / 2,
            large = Text("a key above two to the 128");
        Assert.Equal(Span(), await CallAsync("tally", Span()));
        Assert.Equal(Span(1, 1, 2, 3, 2), await CallAsync("tally", Span(9, 4, 9, 9, 4)));
        Assert.Equal(Span(1, 1, 1, 2, 1, 2), await CallAsync("tally", Span(huge, 3, large, huge, half, 3)));
        Assert.Equal(Span(1, 1), await CallAsync("tally", Span(huge, large)));
    }

    [Theory, OnBothChains]
    public async Task A_slice_stays_within_its_array(ChainKind kind)
    {
        await UseAsync(kind);
        Assert.Equal(Span(6, 7), await CallAsync("slice", [.. Span(5, 6, 7), 1, 2]));
        var error = await RefusedAsync(RpcErrorCode.ContractError, CallAsync("slice", [.. Span(5, 6, 7), 2, 2]));
        Assert.Equal("Index out of bounds", error.Reason!.Message);
    }

    private static Felt[] U256(BigInteger value) =>
        [Felt.FromBigInteger(value % Two128), Felt.FromBigInteger(value / Two128)];
}
