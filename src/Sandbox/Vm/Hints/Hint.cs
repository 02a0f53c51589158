using System.Collections.Frozen;
using System.Text.Json;

namespace Guardian.Sandbox.Vm.Hints;

/// <summary>
/// Work done outside the proof before an instruction: it fills in cells, which the program then checks.
/// </summary>
internal sealed class Hint
{
    private static readonly FrozenDictionary<string, Action<HintCall>> Rules = new Dictionary<string, Action<HintCall>>
    {
        ["AllocSegment"] = hint => hint.Set("dst", hint.Memory.AddSegment()),
        ["AllocConstantSize"] = hint => hint.Set("dst", hint.Memory.AddSegment()),
        ["SystemCall"] = SystemCall,
        ["TestLessThan"] = hint => hint.Set("dst", hint["lhs"].Number < hint["rhs"].Number),
        ["TestLessThanOrEqual"] = hint => hint.Set("dst", hint["lhs"].Number <= hint["rhs"].Number),
        ["TestLessThanOrEqualAddress"] = hint => hint.Set("dst", hint["lhs"].Pointer - hint["rhs"].Pointer <= 0),
        ["WideMul128"] = IntegerHints.WideMul128,
        ["DivMod"] = IntegerHints.DivMod,
        ["Uint256DivMod"] = hint => IntegerHints.WideDivMod(hint, limbs: 2),
        ["Uint512DivModByUint256"] = hint => IntegerHints.WideDivMod(hint, limbs: 4),
        ["SquareRoot"] = IntegerHints.SquareRoot,
        ["Uint256SquareRoot"] = IntegerHints.Uint256SquareRoot,
        ["LinearSplit"] = IntegerHints.LinearSplit,
        ["U256InvModN"] = IntegerHints.InverseModN,
        ["FieldSqrt"] = CurveHints.FieldSqrt,
        ["RandomEcPoint"] = CurveHints.RandomPoint,
        ["AllocFelt252Dict"] = hint => hint.Machine.Dictionaries.Allocate(hint),
        ["Felt252DictEntryInit"] = hint => hint.Machine.Dictionaries.OpenEntry(hint),
        ["Felt252DictEntryUpdate"] = hint => hint.Machine.Dictionaries.CloseEntry(hint),
        ["GetSegmentArenaIndex"] = hint => hint.Machine.Dictionaries.ArenaIndex(hint),
        ["InitSquashData"] = hint => hint.Machine.Dictionaries.StartSquash(hint),
        ["GetCurrentAccessIndex"] = hint => hint.Machine.Dictionaries.FirstAccess(hint),
        ["GetCurrentAccessDelta"] = hint => hint.Machine.Dictionaries.NextAccess(hint),
        ["ShouldSkipSquashLoop"] = hint => hint.Set("should_skip_loop", !hint.Machine.Dictionaries.KeyHasAccesses),
        ["ShouldContinueSquashLoop"] = hint => hint.Set("should_continue", hint.Machine.Dictionaries.KeyHasAccesses),
        ["GetNextDictKey"] = hint => hint.Set("next_key", hint.Machine.Dictionaries.NextKey()),
        ["AssertLeFindSmallArcs"] = hint => hint.Machine.Dictionaries.FindSmallArcs(hint),
        ["AssertLeIsFirstArcExcluded"] = hint =>
            hint.Set("skip_exclude_a_flag", hint.Machine.Dictionaries.LongArc != 0),
        ["AssertLeIsSecondArcExcluded"] = hint =>
            hint.Set("skip_exclude_b_minus_a", hint.Machine.Dictionaries.LongArc != 1),
    }.ToFrozenDictionary();

    private readonly Action<HintCall>? rule;

    /// <summary>Reads a hint as CASM files give it: <c>{"Name": {"argument": ...}}</c>, or a bare name.</summary>
    public Hint(JsonElement json)
    {
        var named = json.ValueKind == JsonValueKind.Object;
        Name = named ? json.EnumerateObject().Single().Name : json.GetString()!;
        if (!named || !Rules.TryGetValue(Name, out rule))
            return;

        foreach (var argument in json.GetProperty(Name).EnumerateObject())
        {
            if (argument.Value.TryGetProperty("register", out _))
                Outputs[argument.Name] = Cell.Parse(argument.Value);
            else
                Inputs[argument.Name] = Operand.Parse(argument.Value);
        }
    }

    public string Name { get; }

    public bool IsImplemented => rule is not null;

    public Dictionary<string, Func<Machine, Value>> Inputs { get; } = [];

    public Dictionary<string, Cell> Outputs { get; } = [];

    public void Run(Machine machine) =>
        (rule ?? throw new UnsupportedException($"the hint {Name}"))(new(this, machine));

    private static void SystemCall(HintCall hint) =>
        (hint.Machine.SystemCall ?? throw new VmException("This program runs with no system."))(hint["system"].Pointer);
}
