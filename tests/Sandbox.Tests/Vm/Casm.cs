using System.Text.Json;
using Guardian.Sandbox.Vm;
using Guardian.Sandbox.Vm.Hints;

namespace Guardian.Sandbox.Tests.Vm;

/// <summary>Assembles and runs a few instructions.</summary>
internal static class Casm
{
    public const Op Immediate = Op.Op0FromFp | Op.Op1Immediate;

    public static Felt[] Ret =>
        Encode(-2, -1, -1, Op.DstFromFp | Op.Op0FromFp | Op.Op1FromFp | Op.JumpAbsolute | Op.Return);

    /// <summary>[ap] = value; ap++.</summary>
    public static Felt[] Push(long value) => Encode(0, -1, 1, Immediate | Op.AssertEqual | Op.IncrementAp, value);

    public static Felt[] Encode(int dst, int op0, int op1, Op flags, long? immediate = null)
    {
        Felt word = Biased(dst) | (Biased(op0) << 16) | (Biased(op1) << 32) | ((ulong)flags << 48);
        return immediate is { } value ? [word, Felt.FromInt64(value)] : [word];

        static ulong Biased(int offset) => (ulong)(offset + 0x8000);
    }

    public static Machine Load(Felt[][] instructions, string? firstHint = null) =>
        new(
            new Bytecode(
                [.. instructions.SelectMany(words => words)],
                firstHint is null ? [] : [(0, [new Hint(JsonElement.Parse(firstHint))])]
            )
        );

    /// <summary>Runs from the first instruction, and returns the last value pushed.</summary>
    public static Value Run(this Machine machine, params Value[] arguments)
    {
        machine.Run(0, arguments, new StepBudget(1000));
        return machine.Memory[machine.Ap - 1];
    }

    public static Value Run(params Felt[][] instructions) => Load([.. instructions, Ret]).Run();
}
