using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using Guardian.Starknet.Arithmetic;

namespace Guardian.Starknet.Hashing;

/// <summary>Poseidon's state of three felts, and the permutation of it. The felts need not be normalized.</summary>
internal struct Hades(in Felt s0, in Felt s1, in Felt s2)
{
    private const int FullRoundsAtEachEnd = 4;
    private const int PartialRounds = 83;

    private static readonly LooseFelt[] RoundKeys = DeriveRoundKeys();

    public LooseFelt S0 = LooseFelt.From(s0),
        S1 = LooseFelt.From(s1),
        S2 = LooseFelt.From(s2);

    public void Permute()
    {
        const int FullKeys = 3 * FullRoundsAtEachEnd;
        RunFullRounds(RoundKeys.AsSpan(0, FullKeys));
        RunPartialRounds(RoundKeys.AsSpan(FullKeys, PartialRounds));
        RunFullRounds(RoundKeys.AsSpan(FullKeys + PartialRounds));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static LooseFelt Cube(in LooseFelt loose)
    {
        var x = loose.Normalize();
        return x.Square() * x;
    }

    // A partial round cubes only the third felt, so its other two keys pass through linear steps alone. They are
    // carried forward into the next round's keys here, which leaves each partial round a single addition.
    private static LooseFelt[] DeriveRoundKeys()
    {
        List<LooseFelt> keys = [];
        Hades carried = default;
        for (var round = 0; round < 2 * FullRoundsAtEachEnd + PartialRounds; round++)
        {
            var k0 = (carried.S0 + PublishedKey(3 * round)).Normalize();
            var k1 = (carried.S1 + PublishedKey(3 * round + 1)).Normalize();
            if (round is < FullRoundsAtEachEnd or >= FullRoundsAtEachEnd + PartialRounds)
            {
                keys.AddRange(k0, k1);
                k0 = k1 = default;
            }

            keys.Add((carried.S2 + PublishedKey(3 * round + 2)).Normalize());
            carried.Mix(k0, k1, default);
        }

        return [.. keys];
    }

    private static LooseFelt PublishedKey(int index) =>
        LooseFelt.From(Felt.FromBigEndianModP(SHA256.HashData(Encoding.ASCII.GetBytes($"Hades{index}"))));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunFullRounds(ReadOnlySpan<LooseFelt> keys)
    {
        for (var i = 0; i < keys.Length; i += 3)
            Mix(Cube(S0 + keys[i]), Cube(S1 + keys[i + 1]), Cube(S2 + keys[i + 2]));
    }

    // With the sum of the first two felts in the second's place, the matrix is [2 1 1; 4 0 2; 0 1 −2]. The sum then
    // never feeds itself, so it cannot grow, and only the first felt needs normalizing.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunPartialRounds(ReadOnlySpan<LooseFelt> keys)
    {
        LooseFelt first = S0.Normalize(),
            sum = (S0 + S1).Normalize(),
            third = S2;
        foreach (ref readonly var key in keys)
        {
            var cube = Cube(third + key);
            var shared = first + first + cube;
            third = sum - cube - cube;
            first = (shared + sum).Normalize();
            sum = shared + shared;
        }

        (S0, S1, S2) = (first, sum - first, third);
    }

    /// <summary>Takes the product of these and the matrix [3 1 1; 1 −1 1; 1 1 −2].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mix(in LooseFelt a, in LooseFelt b, in LooseFelt c)
    {
        S0 = a + a + a + b + c;
        S1 = a - b + c;
        S2 = a + b - c - c;
    }
}
