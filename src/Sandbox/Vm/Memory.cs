namespace Guardian.Sandbox.Vm;

/// <summary>Cairo's memory: segments that grow as needed, of cells that are written once.</summary>
internal sealed class Memory
{
    private readonly List<Segment> segments = [];

    /// <summary>The cell's value, which must be known.</summary>
    public Value this[Pointer at]
    {
        get => Peek(at) is { IsKnown: true } value ? value : throw new VmException($"The cell {at} is unknown.");
        set
        {
            var segment = segments[at.Segment - 1];
            if (at.Offset >= segment.Cells.Length)
                Array.Resize(ref segment.Cells, Math.Max(at.Offset + 16, segment.Cells.Length * 2));

            ref var cell = ref segment.Cells[at.Offset];
            if (cell.IsKnown)
            {
                if (cell != value)
                    throw new VmException($"The cell {at} holds {cell} and cannot become {value}.");
                return;
            }

            segment.Builtin?.Check(value);
            cell = value;
            segment.Length = Math.Max(segment.Length, at.Offset + 1);
        }
    }

    public Pointer AddSegment(Builtin? builtin = null) => Add(new Segment { Builtin = builtin });

    /// <summary>
    /// Adds a segment over the array itself. When every cell is known it is never written, and can be shared.
    /// </summary>
    public Pointer AddSegment(Value[] cells) => Add(new Segment { Cells = cells, Length = cells.Length });

    /// <summary>Adds a Cairo span, and returns its two ends.</summary>
    public (Pointer Start, Pointer End) AddSpan(IReadOnlyList<Felt> items)
    {
        var start = AddSegment([.. items.Select(item => (Value)item)]);
        return (start, start + items.Count);
    }

    /// <summary>Reads the span whose two ends are stored at <paramref name="at"/>.</summary>
    public Felt[] ReadSpan(Pointer at)
    {
        var (start, end) = (this[at], this[at + 1]);
        if (start == end)
            return [];
        var length = end.Pointer - start.Pointer;
        if (length < 0)
            throw new VmException($"The span at {at} ends before it starts.");

        var items = new Felt[length];
        for (var i = 0; i < length; i++)
            items[i] = this[start.Pointer + i].Number;
        return items;
    }

    /// <summary>
    /// The cell's value if it is known or a builtin can work it out, and otherwise the unknown value.
    /// </summary>
    public Value Peek(Pointer at)
    {
        var segment = segments[at.Segment - 1];
        if (at.Offset < segment.Length && segment.Cells[at.Offset].IsKnown)
            return segment.Cells[at.Offset];
        return segment.Builtin?.TryDeduce(this, at) == true ? segment.Cells[at.Offset] : default;
    }

    public int Length(Pointer segment) => segments[segment.Segment - 1].Length;

    /// <summary>How many cells of the segment were skipped. A prover pays for them as for steps.</summary>
    public int Holes(Pointer segment) =>
        segments[segment.Segment - 1].Cells.Take(Length(segment)).Count(cell => !cell.IsKnown);

    private Pointer Add(Segment segment)
    {
        segments.Add(segment);
        return new(segments.Count, 0);
    }

    private sealed class Segment
    {
        public Value[] Cells = [];
        public int Length;
        public Builtin? Builtin;
    }
}
