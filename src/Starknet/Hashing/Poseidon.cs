using System.Security.Cryptography;
using System.Text;

namespace Guardian.Starknet.Hashing;

/// <summary>Starknet's Poseidon hash: the Hades permutation over three felts, two of which take input.</summary>
public static class Poseidon
{
    private const int FullRoundsAtEachEnd = 4;
    private const int PartialRounds = 83;

    private static readonly Felt[] RoundKeys = DeriveRoundKeys();

    /// <summary>The hash of a pair. It differs from <see cref="HashMany(ReadOnlySpan{Felt})"/> of the two.</summary>
    public static Felt Hash(Felt x, Felt y)
    {
        var capacity = Felt.One + Felt.One;
        Permute(ref x, ref y, ref capacity);
        return x;
    }

    /// <summary>The hash of one felt. It differs from the hash of a list of one.</summary>
    public static Felt HashSingle(Felt x)
    {
        Felt y = Felt.Zero, capacity = Felt.One;
        Permute(ref x, ref y, ref capacity);
        return x;
    }

    /// <summary>The hash of a list: Cairo's <c>poseidon_hash_span</c>.</summary>
    public static Felt HashMany(params ReadOnlySpan<Felt> values)
    {
        var sponge = default(Sponge);
        foreach (var value in values)
            sponge.Absorb(value);
        return sponge.Finish();
    }

    /// <inheritdoc cref="HashMany(ReadOnlySpan{Felt})"/>
    public static Felt HashMany(IReadOnlyList<Felt> values)
    {
        var sponge = default(Sponge);
        for (var i = 0; i < values.Count; i++)
            sponge.Absorb(values[i]);
        return sponge.Finish();
    }

    /// <summary>The bare permutation, as Cairo's Poseidon builtin computes it.</summary>
    public static void Permute(ref Felt s0, ref Felt s1, ref Felt s2)
    {
        ReadOnlySpan<Felt> keys = RoundKeys;
        FullRounds(ref s0, ref s1, ref s2, keys);
        keys = keys[(3 * FullRoundsAtEachEnd)..];
        foreach (ref readonly var key in keys[..PartialRounds])
        {
            s2 = Cube(s2 + key);
            Mix(ref s0, ref s1, ref s2);
        }

        FullRounds(ref s0, ref s1, ref s2, keys[PartialRounds..]);
    }

    private static void FullRounds(ref Felt s0, ref Felt s1, ref Felt s2, ReadOnlySpan<Felt> keys)
    {
        for (var i = 0; i < 3 * FullRoundsAtEachEnd; i += 3)
        {
            s0 = Cube(s0 + keys[i]);
            s1 = Cube(s1 + keys[i + 1]);
            s2 = Cube(s2 + keys[i + 2]);
            Mix(ref s0, ref s1, ref s2);
        }
    }

    private static Felt Cube(in Felt x) => x.Square() * x;

    /// <summary>Multiplies by the matrix [3 1 1; 1 −1 1; 1 1 −2].</summary>
    private static void Mix(ref Felt s0, ref Felt s1, ref Felt s2)
    {
        var pair = s0 + s1;
        var second = s0 - s1 + s2;
        s0 = s0 + s0 + pair + s2;
        s1 = second;
        s2 = pair - s2 - s2;
    }

    // A partial round cubes only the third felt, so its other two keys pass through linear steps alone. They are
    // carried forward into the next round's keys here, which leaves each partial round a single addition.
    private static Felt[] DeriveRoundKeys()
    {
        List<Felt> keys = [];
        Felt k0 = default, k1 = default, k2 = default;
        for (var round = 0; round < 2 * FullRoundsAtEachEnd + PartialRounds; round++)
        {
            k0 += PublishedKey(3 * round);
            k1 += PublishedKey(3 * round + 1);
            k2 += PublishedKey(3 * round + 2);
            if (round is < FullRoundsAtEachEnd or >= FullRoundsAtEachEnd + PartialRounds)
            {
                keys.AddRange(k0, k1);
                k0 = k1 = default;
            }

            keys.Add(k2);
            k2 = default;
            Mix(ref k0, ref k1, ref k2);
        }

        return [.. keys];
    }

    private static Felt PublishedKey(int index) =>
        Felt.FromBigEndianModP(SHA256.HashData(Encoding.ASCII.GetBytes($"Hades{index}")));

    private struct Sponge
    {
        private Felt s0, s1, s2;
        private bool halfFull;

        public void Absorb(in Felt value)
        {
            if (halfFull)
            {
                s1 += value;
                Permute(ref s0, ref s1, ref s2);
            }
            else
            {
                s0 += value;
            }

            halfFull = !halfFull;
        }

        public Felt Finish()
        {
            Absorb(Felt.One);
            if (halfFull)
                Absorb(Felt.Zero);
            return s0;
        }
    }
}
