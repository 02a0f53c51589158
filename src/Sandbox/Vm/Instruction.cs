namespace Guardian.Sandbox.Vm;

/// <summary>The fifteen flags of an instruction, as in section 4.5 of the Cairo paper.</summary>
[Flags]
internal enum Op
{
    DstFromFp = 1 << 0,
    Op0FromFp = 1 << 1,
    Op1Immediate = 1 << 2,
    Op1FromFp = 1 << 3,
    Op1FromAp = 1 << 4,
    Add = 1 << 5,
    Multiply = 1 << 6,
    JumpAbsolute = 1 << 7,
    JumpRelative = 1 << 8,
    JumpIfNotZero = 1 << 9,
    AdvanceAp = 1 << 10,
    IncrementAp = 1 << 11,
    Call = 1 << 12,
    Return = 1 << 13,
    AssertEqual = 1 << 14,
}

/// <summary>One word of bytecode: three biased 16-bit offsets, then the flags.</summary>
internal readonly record struct Instruction(short Dst, short Op0, short Op1, Op Flags)
{
    public int Size => Has(Op.Op1Immediate) ? 2 : 1;

    /// <summary>Null when the word is no instruction. Bytecode holds constants too.</summary>
    public static Instruction? Decode(Felt word)
    {
        if (!word.TryToUInt64(out var bits) || bits >> 63 != 0)
            return null;

        var flags = (Op)(bits >> 48);
        var valid =
            AtMostOne(Op.Op1Immediate | Op.Op1FromFp | Op.Op1FromAp)
            && AtMostOne(Op.Add | Op.Multiply | Op.JumpIfNotZero)
            && AtMostOne(Op.JumpAbsolute | Op.JumpRelative | Op.JumpIfNotZero)
            && AtMostOne(Op.AdvanceAp | Op.IncrementAp | Op.Call)
            && AtMostOne(Op.Call | Op.Return | Op.AssertEqual);
        return valid ? new(Offset(0), Offset(16), Offset(32), flags) : null;

        bool AtMostOne(Op group) => int.PopCount((int)(flags & group)) <= 1;
        short Offset(int shift) => (short)((ushort)(bits >> shift) - 0x8000);
    }

    public bool Has(Op any) => (Flags & any) != 0;
}
