namespace Guardian.Sandbox.Execution;

/// <summary>Keccak-256 over input that the contract has already padded, which a library would pad again.</summary>
internal static class KeccakSponge
{
    public const int WordsPerBlock = 17;

    public static (UInt128 Low, UInt128 High) Hash(IEnumerable<ulong> words)
    {
        var lanes = new ulong[25];
        foreach (var block in words.Chunk(WordsPerBlock))
        {
            for (var i = 0; i < block.Length; i++)
                lanes[i] ^= block[i];
            Permute(lanes);
        }

        return (new(lanes[1], lanes[0]), new(lanes[3], lanes[2]));
    }

    /// <summary>Keccak-f[1600] of FIPS 202, with lane (x, y) at x + 5y.</summary>
    private static void Permute(Span<ulong> lanes)
    {
        Span<ulong> parity = stackalloc ulong[5];
        Span<ulong> moved = stackalloc ulong[25];
        var register = 1;
        for (var round = 0; round < 24; round++)
        {
            // Theta.
            for (var x = 0; x < 5; x++)
                parity[x] = lanes[x] ^ lanes[x + 5] ^ lanes[x + 10] ^ lanes[x + 15] ^ lanes[x + 20];
            for (var i = 0; i < 25; i++)
                lanes[i] ^= parity[(i + 4) % 5] ^ ulong.RotateLeft(parity[(i + 1) % 5], 1);

            // Rho and pi, which follow the same walk through the lanes.
            moved[0] = lanes[0];
            for (int t = 1, x = 1, y = 0; t <= 24; t++)
            {
                var lane = ulong.RotateLeft(lanes[x + (5 * y)], t * (t + 1) / 2);
                (x, y) = (y, ((2 * x) + (3 * y)) % 5);
                moved[x + (5 * y)] = lane;
            }

            // Chi.
            for (var i = 0; i < 25; i++)
                lanes[i] = moved[i] ^ (~moved[(i / 5 * 5) + ((i + 1) % 5)] & moved[(i / 5 * 5) + ((i + 2) % 5)]);

            // Iota, with the round constant drawn from its shift register.
            for (var bit = 0; bit < 7; bit++)
            {
                lanes[0] ^= (ulong)(register & 1) << ((1 << bit) - 1);
                register = (register << 1) ^ ((register >> 7) * 0x171);
            }
        }
    }
}
