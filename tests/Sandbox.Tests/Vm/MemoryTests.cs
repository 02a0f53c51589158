using CsCheck;
using Guardian.Sandbox.Vm;
using Guardian.Starknet.Curve;

namespace Guardian.Sandbox.Tests.Vm;

public sealed class MemoryTests
{
    private readonly Memory memory = new();

    [Fact]
    public void A_cell_is_written_once()
    {
        var cell = memory.AddSegment();
        memory[cell] = Felt.One;
        memory[cell] = Felt.One;
        Assert.Throws<VmException>(() => memory[cell] = Felt.Zero);
        Assert.Equal(Felt.One, memory[cell]);
    }

    [Fact]
    public void An_unwritten_cell_is_not_zero() => Assert.Throws<VmException>(() => memory[memory.AddSegment()]);

    [Fact]
    public void Pointers_subtract_within_a_segment_and_never_add()
    {
        Value start = memory.AddSegment(),
            other = memory.AddSegment();
        Assert.Equal((Felt)3u, start + (Felt)3u - start);
        Assert.Throws<VmException>(() => start - other);
        Assert.Throws<VmException>(() => start + start);
        Assert.Throws<VmException>(() => start - Felt.One);
    }

    [Fact]
    public void A_range_check_takes_only_felts_below_2_to_the_128()
    {
        var checks = memory.AddSegment(Builtin.RangeCheck);
        memory[checks] = (Felt)UInt128.MaxValue;
        Assert.Throws<VmException>(() => memory[checks + 1] = (Felt)UInt128.MaxValue + Felt.One);
        Assert.Throws<VmException>(() => memory[checks + 1] = checks);
    }

    [Fact]
    public void A_builtin_has_no_output_until_every_input_is_written()
    {
        var instance = memory.AddSegment(Builtin.Bitwise) + Builtin.Bitwise.Cells;
        memory[instance] = (Felt)0b1100u;
        Assert.False(memory.Peek(instance + 2).IsKnown);
        memory[instance + 1] = (Felt)0b1010u;
        Assert.Equal<Felt>(
            [0b1000u, 0b0110u, 0b1110u],
            [.. Enumerable.Range(2, 3).Select(i => memory[instance + i].Number)]
        );
    }

    [Fact]
    public void Ec_op_adds_a_multiple_to_a_point() =>
        Gen.Select(Gen.UInt[1, 1000], Gen.UInt)
            .Sample(
                (a, b) =>
                {
                    var (g, p) = (CurvePoint.Generator, CurvePoint.Generator.MultiplyVariableTime(a));
                    Assert.Equal(g.MultiplyVariableTime((ulong)a + b), EcOp(p.X, p.Y, g.X, g.Y, b));
                }
            );

    [Fact]
    public void Ec_op_refuses_a_point_off_the_curve() =>
        Assert.Throws<VmException>(() => EcOp(1u, 1u, CurvePoint.Generator.X, CurvePoint.Generator.Y, 1u));

    private static CurvePoint EcOp(params Felt[] inputs)
    {
        var cells = new Memory();
        var instance = cells.AddSegment(Builtin.EcOp);
        for (var i = 0; i < inputs.Length; i++)
            cells[instance + i] = inputs[i];
        return new(cells[instance + 5].Number, cells[instance + 6].Number);
    }
}
