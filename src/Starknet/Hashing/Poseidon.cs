using Guardian.Starknet.Arithmetic;

namespace Guardian.Starknet.Hashing;

/// <summary>Starknet's Poseidon hash: the Hades permutation over three felts, two of which take input.</summary>
internal static class Poseidon
{
    /// <summary>The hash of a pair. It differs from <see cref="HashMany(ReadOnlySpan{Felt})"/> of the two.</summary>
    public static Felt Hash(Felt x, Felt y) => FirstOfPermuted(new(x, y, Felt.One + Felt.One));

    /// <summary>The hash of one felt. It differs from the hash of a list of one.</summary>
    public static Felt HashSingle(Felt x) => FirstOfPermuted(new(x, Felt.Zero, Felt.One));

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
        var state = new Hades(s0, s1, s2);
        state.Permute();
        (s0, s1, s2) = (state.S0.ToFelt(), state.S1.ToFelt(), state.S2.ToFelt());
    }

    private static Felt FirstOfPermuted(Hades state)
    {
        state.Permute();
        return state.S0.ToFelt();
    }

    private struct Sponge
    {
        private Hades state;
        private bool halfFull;

        public void Absorb(in Felt value)
        {
            if (halfFull)
            {
                state.S1 += LooseFelt.From(value);
                state.Permute();
            }
            else
            {
                state.S0 += LooseFelt.From(value);
            }

            halfFull = !halfFull;
        }

        public Felt Finish()
        {
            Absorb(Felt.One);
            if (halfFull)
                Absorb(Felt.Zero);
            return state.S0.ToFelt();
        }
    }
}
