using Guardian.Sandbox.Vm.Hints;

namespace Guardian.Sandbox.Vm;

/// <summary>The Cairo CPU, for one run of one function.</summary>
internal sealed class Machine
{
    private const int TracebackLimit = 20;

    // Sierra gas for pedersen, bitwise, ec_op, poseidon, add_mod and mul_mod, in the order that compiled code reads.
    private static readonly Value[] Prices =
    [
        .. new uint[] { 4050, 583, 4085, 491, 230, 604 }.Select(gas => (Felt)gas),
    ];

    private readonly Bytecode code;
    private readonly Pointer stack;
    private Pointer pc;

    public Machine(Bytecode code)
    {
        this.code = code;
        Memory.AddSegment(Prices);
        pc = Memory.AddSegment(code.Cells);
        Ap = Fp = stack = Memory.AddSegment();
    }

    /// <summary>Always the first segment, so that shared bytecode can point to it.</summary>
    public static Pointer BuiltinPrices => new(1, 0);

    public Memory Memory { get; } = new();

    public Pointer Ap { get; private set; }

    public Pointer Fp { get; private set; }

    /// <summary>The offset of the current instruction in the bytecode.</summary>
    public int Pc => pc.Offset;

    public long Steps { get; private set; }

    public int Holes => Memory.Holes(stack);

    /// <summary>Answers the system call whose request is at the pointer.</summary>
    public Action<Pointer>? SystemCall { get; set; }

    /// <summary>What the dictionary hints remember from one to the next.</summary>
    public DictionaryHints Dictionaries => field ??= new();

    /// <summary>
    /// Calls the function at <paramref name="offset"/>. Its results end up just below <see cref="Ap"/>.
    /// </summary>
    public void Run(int offset, IEnumerable<Value> arguments, StepBudget budget)
    {
        var (start, end) = (pc, Memory.AddSegment());
        foreach (var value in arguments.Append(stack).Append(end))
        {
            Memory[Ap] = value;
            Ap += 1;
        }

        Fp = Ap;
        for (pc += offset; pc != end; Steps++)
        {
            if (pc.Segment != start.Segment || code.InstructionAt(pc.Offset) is not { } instruction)
                throw new VmException($"There is no instruction at {pc}.");
            budget.Spend();
            foreach (var hint in code.HintsAt(pc.Offset))
                hint.Run(this);
            Step(instruction);
        }
    }

    /// <summary>The offsets of the calls in progress, innermost last.</summary>
    public List<int> Traceback()
    {
        var calls = new List<int>();
        for (var frame = Fp; calls.Count < TracebackLimit && frame.Offset >= 2; )
        {
            var (caller, resume) = (Memory.Peek(frame - 2), Memory.Peek(frame - 1));
            if (!caller.IsPointer || !resume.IsPointer || resume.Pointer.Segment != pc.Segment)
                break;
            var after = resume.Pointer.Offset;
            calls.Insert(0, code.InstructionAt(after - 1)?.Has(Op.Call) == true ? after - 1 : after - 2);
            frame = caller.Pointer;
        }

        return calls;
    }

    private void Step(Instruction instruction)
    {
        var next = pc + instruction.Size;
        var dstAt = (instruction.Has(Op.DstFromFp) ? Fp : Ap) + instruction.Dst;
        var op0At = (instruction.Has(Op.Op0FromFp) ? Fp : Ap) + instruction.Op0;
        var op1At = Op1Base(instruction, op0At) + instruction.Op1;
        if (instruction.Has(Op.Call))
            (Memory[dstAt], Memory[op0At]) = (Fp, next);
        if (instruction.Has(Op.AssertEqual))
            AssertEqual(instruction, dstAt, op0At, op1At);

        if (instruction.Has(Op.JumpAbsolute))
            next = Result(instruction, op0At, op1At).Pointer;
        else if (instruction.Has(Op.JumpRelative))
            next = pc + Result(instruction, op0At, op1At).Distance;
        else if (instruction.Has(Op.JumpIfNotZero) && Memory[dstAt] != Felt.Zero)
            next = pc + Memory[op1At].Distance;

        if (instruction.Has(Op.AdvanceAp))
            Ap += Result(instruction, op0At, op1At).Distance;
        else if (instruction.Has(Op.IncrementAp))
            Ap += 1;
        else if (instruction.Has(Op.Call))
            Fp = Ap += 2;

        if (instruction.Has(Op.Return))
            Fp = Memory[dstAt].Pointer;
        pc = next;
    }

    private Pointer Op1Base(Instruction instruction, Pointer op0At)
    {
        if (instruction.Has(Op.Op1Immediate))
            return pc;
        if (instruction.Has(Op.Op1FromFp))
            return Fp;
        return instruction.Has(Op.Op1FromAp) ? Ap : Memory[op0At].Pointer;
    }

    private Value Result(Instruction instruction, Pointer op0At, Pointer op1At)
    {
        if (instruction.Has(Op.Add))
            return Memory[op0At] + Memory[op1At];
        return instruction.Has(Op.Multiply) ? Memory[op0At].Number * Memory[op1At].Number : Memory[op1At];
    }

    /// <summary>
    /// An assertion is also Cairo's only assignment: whichever of its cells is unknown takes the value that fits.
    /// </summary>
    private void AssertEqual(Instruction instruction, Pointer dstAt, Pointer op0At, Pointer op1At)
    {
        var dst = Memory.Peek(dstAt);
        if (!dst.IsKnown)
        {
            Memory[dstAt] = Result(instruction, op0At, op1At);
            return;
        }

        var binary = instruction.Has(Op.Add | Op.Multiply);
        if (!Memory.Peek(op1At).IsKnown)
            Memory[op1At] = binary ? Solve(instruction, dst, Memory[op0At]) : dst;
        else if (binary && !Memory.Peek(op0At).IsKnown)
            Memory[op0At] = Solve(instruction, dst, Memory[op1At]);
        else if (Result(instruction, op0At, op1At) is var result && result != dst)
            throw new VmException($"An ASSERT_EQ instruction failed: {dst} != {result}.");
    }

    private static Value Solve(Instruction instruction, in Value result, in Value operand)
    {
        if (instruction.Has(Op.Add))
            return result - operand;
        return operand.Number.IsZero
            ? throw new VmException("A factor cannot be deduced when the other is zero.")
            : result.Number / operand.Number;
    }
}
