namespace Guardian.Starknet.Abi;

/// <summary>Where in a value the encoder or decoder is. It also keeps both within the limits.</summary>
internal sealed class ValuePath
{
    private readonly ValuePath? parent;
    private readonly ValuePath root;
    private readonly string? name;
    private readonly int index,
        depth;
    private int values;

    public ValuePath(string name) => (this.name, root) = (name, this);

    private ValuePath(ValuePath parent, string? name, int index)
    {
        (this.parent, this.name, this.index, root, depth) = (parent, name, index, parent.root, parent.depth + 1);
        if (depth > ContractAbi.MaxDepth)
            throw Error($"is nested more than {ContractAbi.MaxDepth} deep");

        // Empty tuples take no felts, so the input's length does not bound the work.
        if (++root.values > ContractAbi.MaxValues)
            throw Error($"is past the limit of {ContractAbi.MaxValues} values");
    }

    public ValuePath Member(string member) => new(this, member, 0);

    public ValuePath Item(int position) => new(this, null, position);

    public FormatException Error(string problem) => new($"{Excerpt.Line(ToString(), 200)} {problem}.");

    public AbiType Resolve(AbiTypes types, string type) =>
        types.Find(type) ?? throw Error($"has the type {Excerpt.Quote(type)}, which the ABI does not define");

    public override string ToString() =>
        (parent, name) switch
        {
            (null, _) => name!,
            (_, null) => $"{parent}[{index}]",
            _ => $"{parent}.{name}",
        };
}
