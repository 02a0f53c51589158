using Guardian.Starknet.Hashing;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Abi;

/// <summary>Lists the events of an ABI. Since Cairo 2 they are the leaves of a tree of enums.</summary>
internal sealed class EventTree
{
    private readonly AbiTypes types;
    private readonly Dictionary<string, Node> nodes = [];
    private readonly List<AbiEvent> events = [];
    private int visits;

    private EventTree(AbiTypes types) => this.types = types;

    public static List<AbiEvent> Read(AbiTypes types, IEnumerable<JsonField> entries)
    {
        var tree = new EventTree(types);
        foreach (var entry in entries)
            tree.nodes.TryAdd(AbiEntries.TypeName(entry["name"]), ReadNode(entry));

        var inner = tree.nodes.Values.SelectMany(node => node.Variants ?? []).Select(v => v.Member.Type).ToHashSet();
        foreach (var (name, node) in tree.nodes.Where(pair => !inner.Contains(pair.Key)))
        {
            // With no enum above it, an event goes by its own name, without its module.
            var own = name.Split("::")[^1];
            if (node.Variants is null && !AbiEntries.IsName(own))
                throw node.Entry["name"].Unexpected("a name of letters, digits and underscores");
            tree.Visit(node, node.Variants is null ? [(own, Keccak.Selector(own))] : [], 0);
        }

        return tree.events;
    }

    private static Node ReadNode(JsonField entry)
    {
        switch (entry.Optional("kind")?.Text())
        {
            case "enum":
                var kinds = entry["variants"].Items(variant => variant["kind"].Text());
                var variants = AbiEntries.Members(entry["variants"]).Zip(kinds);
                return new(entry, [], [.. variants.Select(v => (v.First, v.Second, Keccak.Selector(v.First.Name)))]);
            case "struct":
                return new(entry, AbiEntries.Members(entry["members"]));
            case null when entry.Optional("inputs") is { } inputs:
                return new(entry, AbiEntries.Members(inputs));
            case null:
                var keys = AbiEntries.Members(entry.Optional("keys")).Select(key => key with { IsKey = true });
                List<AbiMember> members = [.. keys, .. AbiEntries.Members(entry["data"])];
                return members.DistinctBy(member => member.Name).Count() == members.Count
                    ? new(entry, members)
                    : throw entry.Error("uses a name in both its keys and its data");
            default:
                throw entry["kind"].Unexpected("struct or enum");
        }
    }

    private void Visit(Node node, (string Name, Felt Selector)[] path, int depth)
    {
        if (depth > ContractAbi.MaxDepth)
            throw node.Entry.Error($"is an event nested more than {ContractAbi.MaxDepth} deep");

        // Enums that share their variants multiply, so a small ABI can hold a vast tree.
        if (++visits > ContractAbi.MaxEvents)
            throw node.Entry.Error($"is past the limit of {ContractAbi.MaxEvents} events");
        if (node.Variants is null)
        {
            if (path.Length == 0)
                throw node.Entry.Error("is a flat variant, and so must be an enum");
            var name = string.Join('.', path.Select(part => part.Name));
            events.Add(new(types, name, [.. path.Select(part => part.Selector)], node.Members));
        }

        foreach (var (variant, kind, selector) in node.Variants ?? [])
        {
            var child = kind is "key" or "data"
                ? new(node.Entry, [variant with { Name = "value" }])
                : nodes.GetValueOrDefault(variant.Type)
                    ?? throw node.Entry.Error($"has the variant {variant.Name}, whose type is no event of the ABI");
            Visit(child, kind == "flat" ? path : [.. path, (variant.Name, selector)], depth + 1);
        }
    }

    private sealed record Node(
        JsonField Entry,
        List<AbiMember> Members,
        (AbiMember Member, string Kind, Felt Selector)[]? Variants = null
    );
}
