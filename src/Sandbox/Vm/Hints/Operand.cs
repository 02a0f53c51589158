using System.Text.Json;

namespace Guardian.Sandbox.Vm.Hints;

/// <summary>A cell that a hint names, at a fixed distance from ap or fp.</summary>
internal readonly record struct Cell(bool FromFp, int Offset)
{
    public static Cell Parse(JsonElement json) =>
        new(json.GetProperty("register").ValueEquals("FP"), json.GetProperty("offset").GetInt32());

    public Pointer In(Machine machine) => (FromFp ? machine.Fp : machine.Ap) + Offset;
}

/// <summary>An expression that a hint reads.</summary>
internal static class Operand
{
    public static Func<Machine, Value> Parse(JsonElement json)
    {
        var form = json.EnumerateObject().Single();
        switch (form.Name)
        {
            case "Immediate":
                var text = form.Value.GetString()!;
                Value constant = text.StartsWith('-') ? -Felt.Parse(text.AsSpan(1)) : Felt.Parse(text);
                return _ => constant;
            case "Deref":
                var cell = Cell.Parse(form.Value);
                return machine => machine.Memory[cell.In(machine)];
            case "DoubleDeref":
                var (holder, offset) = (Cell.Parse(form.Value[0]), form.Value[1].GetInt32());
                return machine => machine.Memory[machine.Memory[holder.In(machine)].Pointer + offset];
            case "BinOp":
                var (a, b) = (Cell.Parse(form.Value.GetProperty("a")), Parse(form.Value.GetProperty("b")));
                if (form.Value.GetProperty("op").ValueEquals("Add"))
                    return machine => machine.Memory[a.In(machine)] + b(machine);
                return machine => machine.Memory[a.In(machine)].Number * b(machine).Number;
            default:
                throw new UnsupportedException($"the hint operand {form.Name}");
        }
    }
}
