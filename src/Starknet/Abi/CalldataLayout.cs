namespace Guardian.Starknet.Abi;

/// <summary>The felts of a function's calldata whose offsets are the same in every call.</summary>
/// <param name="Felts">For each, the argument that it belongs to, and whether it is an address.</param>
/// <param name="FirstVariable">The argument that ends them, such as an array; null when all offsets are fixed.</param>
internal sealed record CalldataLayout(IReadOnlyList<(string Argument, bool IsAddress)> Felts, string? FirstVariable)
{
    /// <summary>More than a transaction can hold.</summary>
    private const int MaxFelts = 5000;

    public static CalldataLayout Of(AbiTypes types, IReadOnlyList<AbiMember> inputs)
    {
        List<(string, bool)> felts = [];
        var steps = 0;
        return new(felts, inputs.FirstOrDefault(input => !TryAdd(input.Name, input.Type, 0))?.Name);

        // False once the offset of what follows is not fixed. A length or a variant's number is itself at a fixed one.
        bool TryAdd(string argument, string type, int depth)
        {
            if (depth > ContractAbi.MaxDepth || ++steps > ContractAbi.MaxValues || felts.Count > MaxFelts)
                return false;

            bool All(IEnumerable<string> parts) => parts.All(part => TryAdd(argument, part, depth + 1));
            bool Take(int count, bool isAddress = false)
            {
                felts.AddRange(Enumerable.Repeat((argument, isAddress), count));
                return true;
            }

            return types.Find(type) switch
            {
                AbiType.Number number => Take(number.Limbs, type.EndsWith("Address", StringComparison.Ordinal)),
                AbiType.Flag => Take(1),
                AbiType.NonZero inner => All([inner.Inner]),
                AbiType.Tuple tuple => All(tuple.Items),
                AbiType.Struct members => All(members.Members.Select(member => member.Type)),
                AbiType.List { Length: { } length } list => All(Enumerable.Repeat(list.Item, length)),
                AbiType.Enum choice => Take(1) && choice.Variants.All(variant => variant.Type == AbiTypes.Unit),
                AbiType.List or AbiType.Text => !Take(1),
                _ => false,
            };
        }
    }
}
