using System.Numerics;
using System.Text.Json;
using Guardian.Starknet.Curve;
using Guardian.Starknet.Hashing;

namespace Guardian.Starknet.Tests.Hashing;

public class HashTests
{
    [Fact]
    public void Poseidon_gives_the_published_vectors()
    {
        foreach (var vector in SharedJson.Read("crypto/poseidon.json").Items())
        {
            var inputs = vector.Numbers("inputs");
            var hash = vector.Text("function") switch
            {
                "hash" => Poseidon.Hash(inputs[0], inputs[1]),
                "hash_single" => Poseidon.HashSingle(inputs[0]),
                _ => Poseidon.HashMany(inputs),
            };
            Assert.Equal(vector.Number("output"), hash);
            Assert.Equal(Poseidon.HashMany(inputs), Poseidon.HashMany(inputs.ToList()));
        }
    }

    [Fact]
    public void The_permutation_is_the_one_that_the_published_parameters_define()
    {
        var parameters = SharedJson.Read("crypto/poseidon_params.json");
        var matrix = parameters.GetProperty("mds").Deserialize<int[][]>()!;
        var keys = parameters.GetProperty("round_keys").Deserialize<Felt[][]>()!;
        foreach (var inputs in Samples.Below(Samples.P, 30).Select(Samples.ToFelt).Chunk(3))
        {
            var state = inputs;
            for (var round = 0; round < keys.Length; round++)
            {
                var full = round < 4 || round >= keys.Length - 4;
                var boxed = state
                    .Zip(keys[round], (x, key) => x + key)
                    .Select((x, i) => full || i == 2 ? x * x * x : x)
                    .ToArray();
                state =
                [
                    .. matrix.Select(row => row.Zip(boxed, (m, x) => Felt.FromInt64(m) * x).Aggregate((a, b) => a + b)),
                ];
            }

            Poseidon.Permute(ref inputs[0], ref inputs[1], ref inputs[2]);
            Assert.Equal(state, inputs);
        }
    }

    [Fact]
    public void Pedersen_gives_the_published_vectors()
    {
        foreach (var vector in SharedJson.Read("crypto/pedersen.json").Items())
        {
            Assert.Equal(
                vector.Number("output"),
                Pedersen.Hash(vector.Numbers("inputs")[0], vector.Numbers("inputs")[1])
            );
        }
    }

    [Fact]
    public void Pedersen_adds_the_published_point_of_each_set_bit()
    {
        var points = SharedJson
            .Read("crypto/pedersen_params.json")
            .GetProperty("CONSTANT_POINTS")
            .Items()
            .Select(point => new CurvePoint(Felt.Parse(point[0].GetRawText()), Felt.Parse(point[1].GetRawText())))
            .ToArray();
        foreach (var (a, b) in Samples.Pairs(Samples.P, 12))
        {
            var bits = a | (b << 252);
            var sum = new JacobianPoint(points[0]);
            foreach (var bit in Enumerable.Range(0, 504).Where(bit => !(bits & (BigInteger.One << bit)).IsZero))
                sum = sum.AddVariableTime(points[2 + bit]);
            Assert.Equal(sum.ToAffineVariableTime().X, Pedersen.Hash(a.ToFelt(), b.ToFelt()));
        }
    }

    [Fact]
    public void The_selector_of_transfer_is_the_well_known_one() =>
        Assert.Equal(
            "0x83afd3f4caedc6eebf44246fe54e38c95e3179a5ec9ea81740eca5b482d12e",
            Keccak.Selector("transfer").ToString()
        );

    [Fact]
    public void Hashing_and_verifying_allocate_nothing()
    {
        using var key = PrivateKey.Parse("0x7");
        var signature = key.Sign(5);
        void Run()
        {
            Poseidon.HashMany(Poseidon.Hash(1, 2), Pedersen.HashMany(3, 4), Keccak.Selector("transfer"));
            key.PublicKey.Verify(5, signature);
        }

        Run();
        var before = GC.GetAllocatedBytesForCurrentThread();
        Run();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
