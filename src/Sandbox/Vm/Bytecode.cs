using Guardian.Sandbox.Vm.Hints;

namespace Guardian.Sandbox.Vm;

/// <summary>A program, decoded once and shared by every machine that runs it.</summary>
internal sealed class Bytecode
{
    private const ulong Ret = 0x208b7fff7fff7ffe;

    private readonly Instruction?[] instructions;
    private readonly Hint[]?[] hints;

    public Bytecode(IReadOnlyList<Felt> words, IEnumerable<(int Offset, Hint[] Hints)> hintsByOffset)
    {
        // Compiled code finds the builtins' prices by calling a `ret` just past its end and reading the next cell.
        Felt[] code = [.. words, Ret];
        Cells = [.. code.Select(word => (Value)word), Machine.BuiltinPrices];
        instructions = [.. code.Select(Instruction.Decode)];
        hints = new Hint[]?[code.Length];
        foreach (var (offset, atOffset) in hintsByOffset)
            hints[offset] = atOffset;
    }

    public Value[] Cells { get; }

    public IEnumerable<Hint> AllHints => hints.SelectMany(atOffset => atOffset ?? []);

    public Instruction? InstructionAt(int offset) => (uint)offset < instructions.Length ? instructions[offset] : null;

    public Hint[] HintsAt(int offset) => hints[offset] ?? [];
}
