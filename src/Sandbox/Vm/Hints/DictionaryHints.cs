using System.Numerics;

namespace Guardian.Sandbox.Vm.Hints;

/// <summary>
/// The hints behind Felt252Dict. A dictionary is a log of (key, old value, new value). Squashing walks that log key by
/// key, in rising order, to prove that each old value was the new value before it.
/// </summary>
internal sealed class DictionaryHints
{
    private const int AccessSize = 3;

    private readonly Dictionary<int, (Value ArenaIndex, Dictionary<Felt, Value> Entries)> bySegment = [];
    private Queue<IGrouping<Felt, int>> keys = [];
    private Queue<int> accesses = [];
    private int lastAccess;

    public bool KeyHasAccesses => accesses.Count > 0;

    /// <summary>Which of the arcs 0..a, a..b and b..p the last comparison of two large keys left out.</summary>
    public int LongArc { get; private set; }

    public void Allocate(HintCall hint)
    {
        // The arena ends with: where its records start, how many there are, and how many are squashed.
        var arena = hint["segment_arena_ptr"].Pointer;
        var (records, index) = (hint.Memory[arena - 3].Pointer, hint.Memory[arena - 2]);
        var log = hint.Memory.AddSegment();
        bySegment[log.Segment] = (index, []);
        hint.Memory[records + (3 * index.Distance)] = log;
    }

    public void OpenEntry(HintCall hint)
    {
        var access = hint["dict_ptr"].Pointer;
        hint.Memory[access + 1] = bySegment[access.Segment].Entries.GetValueOrDefault(hint["key"].Number, Felt.Zero);
    }

    public void CloseEntry(HintCall hint)
    {
        var access = hint["dict_ptr"].Pointer - AccessSize;
        bySegment[access.Segment].Entries[hint.Memory[access].Number] = hint["value"];
    }

    public void ArenaIndex(HintCall hint) =>
        hint.Set("dict_index", bySegment[hint["dict_end_ptr"].Pointer.Segment].ArenaIndex);

    public void StartSquash(HintCall hint)
    {
        var log = hint["dict_accesses"].Pointer;
        keys = new(
            Enumerable
                .Range(0, (int)hint["n_accesses"].Distance)
                .GroupBy(index => hint.Memory[log + (index * AccessSize)].Number)
                .OrderBy(group => group.Key)
        );
        hint.Set("big_keys", keys.Any(group => !group.Key.TryToUInt128(out _)));
        hint.Set("first_key", NextKey());
    }

    public Felt NextKey()
    {
        if (!keys.TryDequeue(out var next))
            throw new VmException("The dictionary has no more keys to squash.");
        accesses = new(next);
        return next.Key;
    }

    public void FirstAccess(HintCall hint)
    {
        lastAccess = accesses.Dequeue();
        hint.Memory[hint["range_check_ptr"].Pointer] = Felt.FromInt64(lastAccess);
    }

    public void NextAccess(HintCall hint)
    {
        var access = accesses.Dequeue();
        hint.SetInteger("index_delta_minus1", access - lastAccess - 1);
        lastAccess = access;
    }

    /// <summary>Proves a ≤ b by showing that the two shorter arcs are within a third and a half of the field.</summary>
    public void FindSmallArcs(HintCall hint)
    {
        var (a, b) = (hint.Integer("a"), hint.Integer("b"));
        (BigInteger Length, int Index)[] arcs = [(a, 0), (b - a, 1), (Felt.Prime - 1 - b, 2)];
        Array.Sort(arcs);
        LongArc = arcs[2].Index;

        var checks = hint["range_check_ptr"].Pointer;
        for (var i = 0; i < 2; i++)
        {
            var (high, low) = BigInteger.DivRem(arcs[i].Length, ((Felt.Prime / (3 - i)) >> 128) + 1);
            hint.Memory[checks + (2 * i)] = Felt.FromBigIntegerModP(low);
            hint.Memory[checks + (2 * i) + 1] = Felt.FromBigIntegerModP(high);
        }
    }
}
