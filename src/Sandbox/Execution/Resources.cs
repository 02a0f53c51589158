using Guardian.Sandbox.Vm;

namespace Guardian.Sandbox.Execution;

/// <summary>What a prover has to prove: steps, and instances of each builtin.</summary>
internal readonly record struct Resources(
    long Steps = 0,
    long RangeCheck = 0,
    long Pedersen = 0,
    long Poseidon = 0,
    long Bitwise = 0,
    long EcOp = 0,
    long Keccak = 0
)
{
    public const long L2GasPerStep = 100;

    /// <summary>The most expensive resource sets the price, which is rounded up to whole L1 gas: 400 steps.</summary>
    public ulong L2Gas
    {
        get
        {
            long[] inSteps =
            [
                Steps,
                RangeCheck * 16,
                Pedersen * 32,
                Poseidon * 32,
                Bitwise * 64,
                EcOp * 1024,
                Keccak * 2048,
            ];
            return (ulong)((inSteps.Max() + 399) / 400 * 400 * L2GasPerStep);
        }
    }

    public static Resources operator +(Resources a, Resources b) =>
        new(
            a.Steps + b.Steps,
            a.RangeCheck + b.RangeCheck,
            a.Pedersen + b.Pedersen,
            a.Poseidon + b.Poseidon,
            a.Bitwise + b.Bitwise,
            a.EcOp + b.EcOp,
            a.Keccak + b.Keccak
        );

    public static Resources operator *(Resources a, long n) =>
        new(a.Steps * n, a.RangeCheck * n, a.Pedersen * n, a.Poseidon * n, a.Bitwise * n, a.EcOp * n, a.Keccak * n);

    public static Resources Of(Builtin builtin, int cells)
    {
        var instances = (cells + builtin.Cells - 1) / builtin.Cells;
        return new(
            RangeCheck: Count(Builtin.RangeCheck),
            Pedersen: Count(Builtin.PedersenHash),
            Poseidon: Count(Builtin.PoseidonHash),
            Bitwise: Count(Builtin.Bitwise),
            EcOp: Count(Builtin.EcOp)
        );

        long Count(Builtin kind) => kind == builtin ? instances : 0;
    }
}
