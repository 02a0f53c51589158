namespace Guardian.Sandbox.Execution;

internal enum CallKind
{
    Contract,
    Library,
    Constructor,
}

/// <summary>
/// One call: whose storage it uses, and which code. A constructor that was never found has no selector.
/// </summary>
internal sealed record Frame(CallKind Kind, Address Contract, Felt ClassHash, Felt? Selector)
{
    /// <summary>A felt as Starknet's errors spell addresses and hashes, with all 64 digits.</summary>
    public static string Padded(Felt value) => "0x" + value.ToString()[2..].PadLeft(64, '0');

    public string Heading(int depth)
    {
        var place = Kind switch
        {
            CallKind.Library => "a library call",
            CallKind.Constructor => "the contract class constructor",
            _ => "the called contract",
        };
        return $"{depth}: Error in {place} {this}:";
    }

    public override string ToString() =>
        $"(contract address: {Padded(Contract)}, class hash: {Padded(ClassHash)}, "
        + $"selector: {(Selector is { } selector ? Padded(selector) : "UNKNOWN")})";
}
