using Guardian.Starknet.Curve;
using Guardian.Starknet.Hashing;

namespace Guardian.Sandbox.Vm;

/// <summary>
/// A segment of fixed-size instances, each some input cells followed by the output cells that they determine.
/// </summary>
internal sealed class Builtin
{
    private readonly int inputs;
    private readonly Func<Felt[], Felt[]>? compute;

    private Builtin(string name, int inputs, int outputs, Func<Felt[], Felt[]>? compute) =>
        (Name, this.inputs, Cells, this.compute) = (name, inputs, inputs + outputs, compute);

    public static Builtin RangeCheck { get; } = new("range_check", 1, 0, null);

    public static Builtin PedersenHash { get; } = new("pedersen", 2, 1, x => [Pedersen.Hash(x[0], x[1])]);

    public static Builtin PoseidonHash { get; } = new("poseidon", 3, 3, Permute);

    public static Builtin Bitwise { get; } = new("bitwise", 2, 3, AndXorOr);

    public static Builtin EcOp { get; } = new("ec_op", 5, 2, AddMultiple);

    /// <summary>The register of a program's dictionaries. The program and its hints keep it.</summary>
    public static Builtin SegmentArena { get; } = new("segment_arena", 3, 0, null);

    public string Name { get; }

    /// <summary>The size of one instance.</summary>
    public int Cells { get; }

    public static Builtin? Find(string name) =>
        Array.Find([RangeCheck, PedersenHash, PoseidonHash, Bitwise, EcOp, SegmentArena], b => b.Name == name);

    /// <summary>Refuses a value that the builtin's segment may not hold.</summary>
    public void Check(in Value value)
    {
        if (this == RangeCheck && !value.Number.TryToUInt128(out _))
            throw new VmException($"Range check failed: {value} is not below 2^128.");
    }

    /// <summary>
    /// Fills in the instance's outputs, when <paramref name="at"/> is one of them and the inputs are known.
    /// </summary>
    public bool TryDeduce(Memory memory, Pointer at)
    {
        var index = at.Offset % Cells;
        if (compute is null || index < inputs)
            return false;

        var instance = at - index;
        var arguments = new Felt[inputs];
        for (var i = 0; i < inputs; i++)
        {
            if (memory.Peek(instance + i) is not { IsKnown: true } input)
                return false;
            arguments[i] = input.Number;
        }

        var outputs = compute(arguments);
        for (var i = 0; i < outputs.Length; i++)
            memory[instance + inputs + i] = outputs[i];
        return true;
    }

    private static Felt[] Permute(Felt[] state)
    {
        Poseidon.Permute(ref state[0], ref state[1], ref state[2]);
        return state;
    }

    private static Felt[] AndXorOr(Felt[] operands)
    {
        var (a, b) = (operands[0].ToBigInteger(), operands[1].ToBigInteger());
        if ((a | b).GetBitLength() > 251)
            throw new VmException("A bitwise operand is not below 2^251.");
        return [Felt.FromBigInteger(a & b), Felt.FromBigInteger(a ^ b), Felt.FromBigInteger(a | b)];
    }

    /// <summary>
    /// P + m Q. The core library starts from a random P, so that the sum is never the point at infinity.
    /// </summary>
    private static Felt[] AddMultiple(Felt[] cells)
    {
        var (p, q) = (new CurvePoint(cells[0], cells[1]), new CurvePoint(cells[2], cells[3]));
        if (!p.IsOnCurve || !q.IsOnCurve)
            throw new VmException("An ec_op point is not on the curve.");
        var sum = new JacobianPoint(q)
            .MultiplyVariableTime(cells[4].Canonical)
            .AddVariableTime(p)
            .ToAffineVariableTime();
        return sum.IsInfinity ? throw new VmException("An ec_op reached the point at infinity.") : [sum.X, sum.Y];
    }
}
