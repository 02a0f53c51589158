namespace Guardian.Sandbox.Vm;

/// <summary>The address of a memory cell. Segments are numbered from 1.</summary>
internal readonly record struct Pointer(int Segment, int Offset)
{
    /// <summary>Far more cells than the step limit can fill, and little enough to allocate.</summary>
    public const int SegmentLimit = 1 << 24;

    public static Pointer operator +(Pointer pointer, long cells) =>
        pointer.Offset + cells is >= 0 and < SegmentLimit
            ? new(pointer.Segment, (int)(pointer.Offset + cells))
            : throw new VmException($"Moving {pointer} by {cells} leaves its segment.");

    public static Pointer operator -(Pointer pointer, long cells) => pointer + -cells;

    public static int operator -(Pointer end, Pointer start) =>
        end.Segment == start.Segment
            ? end.Offset - start.Offset
            : throw new VmException($"{end} and {start} are in different segments.");

    public override string ToString() => $"{Segment}:{Offset}";
}

/// <summary>What a cell holds: a felt, a pointer or, by default, nothing yet.</summary>
internal readonly record struct Value
{
    private const int NumberTag = -1;

    private readonly Felt number;
    private readonly Pointer pointer;

    private Value(in Felt number, Pointer pointer) => (this.number, this.pointer) = (number, pointer);

    public bool IsKnown => pointer.Segment != 0;

    public bool IsPointer => pointer.Segment > 0;

    public Felt Number => pointer.Segment == NumberTag ? number : throw Mismatch("a felt");

    public Pointer Pointer => IsPointer ? pointer : throw Mismatch("a pointer");

    /// <summary>The felt as a distance in memory, where p - 1 is -1.</summary>
    public long Distance
    {
        get
        {
            if (Number.TryToUInt64(out var forward) && forward < Pointer.SegmentLimit)
                return (long)forward;
            if ((-number).TryToUInt64(out var backward) && backward < Pointer.SegmentLimit)
                return -(long)backward;
            throw Mismatch("a distance in memory");
        }
    }

    public static implicit operator Value(Felt number) => new(number, new(NumberTag, 0));

    public static implicit operator Value(Pointer pointer) => new(default, pointer);

    public static Value operator +(in Value a, in Value b)
    {
        if (a.IsPointer)
            return a.pointer + b.Distance;
        return b.IsPointer ? b.pointer + a.Distance : a.Number + b.Number;
    }

    public static Value operator -(in Value a, in Value b)
    {
        if (!a.IsPointer)
            return a.Number - b.Number;
        return b.IsPointer ? Felt.FromInt64(a.pointer - b.pointer) : a.pointer - b.Distance;
    }

    public override string ToString() =>
        IsPointer ? pointer.ToString()
        : IsKnown ? number.ToString()
        : "an unknown value";

    private VmException Mismatch(string expected) => new($"Expected {expected}, and found {this}.");
}
