using Guardian.Starknet.Json;

namespace Guardian.Starknet.Abi;

/// <summary>Reads the entries of an ABI, in the three forms that Cairo 0, 1 and 2 have given them.</summary>
internal static class AbiEntries
{
    private const int MaxName = 256,
        MaxTypeName = 4096,
        MaxMembers = 1024;

    /// <summary>Only Cairo's identifiers pass, so no name can pose as other text where it is shown.</summary>
    public static bool IsName(string text) =>
        text.Length is > 0 and <= MaxName && text.All(c => char.IsAsciiLetterOrDigit(c) || c == '_');

    public static string Name(JsonField json) =>
        json.Text() is var text && IsName(text)
            ? text
            : throw json.Unexpected($"a name of up to {MaxName} letters, digits and underscores");

    public static string TypeName(JsonField json) =>
        json.Text() is { Length: > 0 and <= MaxTypeName } text && !text.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? text
            : throw json.Unexpected($"a type of up to {MaxTypeName} ASCII characters");

    /// <summary>The entries, with each interface replaced by its functions.</summary>
    public static JsonField[] Flatten(JsonField abi) =>
        [
            .. abi.Items(entry => entry["type"].Text() == "interface" ? entry["items"].Items(item => item) : [entry])
                .SelectMany(entries => entries),
        ];

    public static AbiTypes Types(JsonField[] entries)
    {
        Dictionary<string, AbiType> defined = [];
        foreach (var entry in entries)
        {
            if (entry["type"].Text() is not ("struct" or "enum"))
                continue;
            var name = TypeName(entry["name"]);
            AbiType type =
                entry["type"].Text() == "enum"
                    ? new AbiType.Enum(Members(entry["variants"]))
                    : Struct(name, Members(entry["members"]));
            if (!defined.TryAdd(name, type) && !Parts(defined[name]).SequenceEqual(Parts(type)))
                throw entry["name"].Error("names a type that is defined differently before");
        }

        return new(defined);

        static AbiType Struct(string name, List<AbiMember> members) =>
            name == "Uint256" && members is [("low", "felt"), ("high", "felt")]
                ? AbiTypes.Unsigned(256)
                : new AbiType.Struct(members);

        static IReadOnlyList<AbiMember> Parts(AbiType type) =>
            (type as AbiType.Struct)?.Members ?? (type as AbiType.Enum)?.Variants ?? [];
    }

    /// <summary>Named members. Cairo 0's pair of <c>x_len</c> and the pointer <c>x</c> becomes one array.</summary>
    public static List<AbiMember> Members(JsonField? list, bool mayBeUnnamed = false)
    {
        List<AbiMember> members = [];
        var items = list?.Items(item => item) ?? [];
        if (items.Length > MaxMembers)
            throw list!.Error($"has more than {MaxMembers} members");
        HashSet<string> names = [];
        foreach (var item in items)
        {
            var name = mayBeUnnamed && item.Optional("name") is null ? "" : Name(item["name"]);
            var type = TypeName(item["type"]);
            if (name != "" && !names.Add(name))
                throw item["name"].Error("is used twice");
            if (type is [.. var pointee, '*'] && members is [.., (var length, "felt")] && length == name + "_len")
                members[^1] = new(name, $"core::array::Array::<{pointee}>");
            else
                members.Add(new(name, type) { IsKey = item.Optional("kind")?.Text() == "key" });
        }

        return members;
    }
}
