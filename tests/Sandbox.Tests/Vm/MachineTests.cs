using Guardian.Sandbox.Vm;
using static Guardian.Sandbox.Tests.Vm.Casm;

namespace Guardian.Sandbox.Tests.Vm;

public sealed class MachineTests
{
    private const Op Assign = Op.AssertEqual | Op.IncrementAp;
    private const Op Jump = Op.DstFromFp | Immediate | Op.JumpRelative;

    [Fact]
    public void The_assembler_agrees_with_the_compilers_encoding()
    {
        Assert.Equal<Felt>([0x208b7fff7fff7ffeUL], Ret);
        Assert.Equal<Felt>([0x480680017fff8000UL, 7u], Push(7));
    }

    [Fact]
    public void An_assertion_assigns_a_sum_or_a_product()
    {
        Assert.Equal((Felt)13u, Run(Push(6), Push(7), Encode(0, -2, -1, Op.Op1FromAp | Op.Add | Assign)));
        Assert.Equal((Felt)42u, Run(Push(6), Push(7), Encode(0, -2, -1, Op.Op1FromAp | Op.Multiply | Assign)));
    }

    [Theory]
    [InlineData(0, -1)]
    [InlineData(-1, 0)]
    public void An_assertion_solves_for_whichever_operand_is_unknown(int op0, int op1)
    {
        Assert.Equal(-(Felt)4u, Run(Push(3), Push(7), Encode(-2, op0, op1, Op.Op1FromAp | Op.Add | Assign)));
        Assert.Equal((Felt)3u / 7u, Run(Push(3), Push(7), Encode(-2, op0, op1, Op.Op1FromAp | Op.Multiply | Assign)));
    }

    [Fact]
    public void A_false_assertion_stops_the_program()
    {
        var error = Assert.Throws<VmException>(() => Run(Push(1), Encode(-1, -1, 1, Immediate | Op.AssertEqual, 2)));
        Assert.Equal("An ASSERT_EQ instruction failed: 0x1 != 0x2.", error.Message);
    }

    [Fact]
    public void Nothing_is_deduced_from_a_product_with_zero() =>
        Assert.Throws<VmException>(() => Run(Push(3), Push(0), Encode(-2, 0, -1, Op.Op1FromAp | Op.Multiply | Assign)));

    [Theory]
    [InlineData(0, 99u)]
    [InlineData(5, 5u)]
    public void A_conditional_jump_is_taken_unless_the_cell_is_zero(long condition, uint last) =>
        Assert.Equal((Felt)last, Run(Push(condition), Encode(-1, -1, 1, Immediate | Op.JumpIfNotZero, 4), Push(99)));

    [Fact]
    public void A_call_sees_its_arguments_below_its_frame_and_returns_to_its_caller()
    {
        var square = Encode(0, -3, -3, Op.Op0FromFp | Op.Op1FromFp | Op.Multiply | Assign);
        var call = Encode(0, 1, 1, Op.Op1Immediate | Op.JumpRelative | Op.Call, 5);
        var addOne = Encode(0, -1, 1, Op.Op1Immediate | Op.Add | Assign, 1);
        Assert.Equal((Felt)82u, Run(Push(9), call, addOne, Ret, square));
    }

    [Fact]
    public void An_operand_can_be_read_through_a_pointer()
    {
        var machine = Load([Encode(0, -3, 1, Op.Op0FromFp | Assign), Ret]);
        Assert.Equal((Felt)20u, machine.Run(machine.Memory.AddSpan([10u, 20u]).Start));
    }

    [Fact]
    public void Advancing_ap_leaves_holes_which_are_counted()
    {
        var machine = Load([Encode(-1, -1, 1, Op.DstFromFp | Immediate | Op.AdvanceAp, 5), Push(1), Ret]);
        machine.Run();
        Assert.Equal((3, 5), (machine.Steps, machine.Holes));
    }

    [Fact]
    public void An_endless_loop_ends_with_its_budget()
    {
        var machine = Load([Encode(-1, -1, 1, Jump, 0)]);
        Assert.Contains("no remaining steps", Assert.Throws<VmException>(() => machine.Run()).Message);
        Assert.Equal(1000, machine.Steps);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(-1)]
    [InlineData(long.MaxValue)]
    public void A_jump_cannot_leave_the_program(long distance) =>
        Assert.Throws<VmException>(() => Run(Encode(-1, -1, 1, Jump, distance)));

    [Fact]
    public void Flags_that_exclude_each_other_are_no_instruction() =>
        Assert.Contains(
            "no instruction",
            Assert.Throws<VmException>(() => Run(Encode(0, 0, 0, Op.Add | Op.Multiply))).Message
        );

    [Fact]
    public void A_hint_runs_before_its_instruction()
    {
        const string hint = """
            {"TestLessThan": {
              "lhs": {"BinOp": {"op": "Add", "a": {"register": "FP", "offset": -3}, "b": {"Immediate": "-0x2"}}},
              "rhs": {"Immediate": "0x4"},
              "dst": {"register": "AP", "offset": 0}}}
            """;
        Felt[][] program = [Encode(-1, -1, 1, Op.DstFromFp | Immediate | Op.AdvanceAp, 1), Ret];
        Assert.Equal(Felt.One, Load(program, hint).Run((Felt)5u));
        Assert.Equal(Felt.Zero, Load(program, hint).Run((Felt)6u));
    }

    [Theory]
    [InlineData("""{"EvalCircuit": {"n_add_mods": {"Immediate": "0x1"}}}""", "EvalCircuit")]
    [InlineData("\"AssertAllKeysUsed\"", "AssertAllKeysUsed")]
    public void An_unknown_hint_is_refused_by_name(string hint, string name) =>
        Assert.Equal(
            $"The sandbox does not implement the hint {name}.",
            Assert.Throws<UnsupportedException>(() => Load([Ret], hint).Run()).Message
        );
}
