using Guardian.Protocol.Input;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Policies;

/// <summary>
/// The calls that one protocol needs, from a data file in the folder Presets. Its name lists those of the protocol's
/// fixed contracts, and NAME:ADDRESS those of a contract that the user picks, such as a delegation pool.
/// </summary>
internal sealed class Preset
{
    private const string ResourcePrefix = "presets/";

    private readonly List<Dictionary<string, UserJson>> contracts;

    private Preset(string resource)
    {
        using var stream = typeof(Preset).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        var members = UserJson.Parse(bytes).Members("about", "left_out", "sources", "contracts");
        (Name, About) = (Path.GetFileNameWithoutExtension(resource), members["about"].Read(text => text));
        contracts = members["contracts"].Items().ConvertAll(item => item.Members("name", "addresses", "calls"));
    }

    public static IReadOnlyList<Preset> All { get; } =
    [
        .. typeof(Preset)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .Select(name => new Preset(name)),
    ];

    public string Name { get; }

    public string About { get; }

    public IEnumerable<string> EntryPoints =>
        contracts
            .SelectMany(contract => contract["calls"].Items())
            .Select(call => call.Entries().First(member => member.Key == "entry_point").Value.Read(text => text));

    /// <summary>Reads "avnu" or "staking:0x…".</summary>
    public static (Preset Preset, Address? Contract) Parse(string text)
    {
        var parts = text.Split(':', 2, StringSplitOptions.TrimEntries);
        var preset = All.FirstOrDefault(preset => preset.Name.Equals(parts[0], StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException(
                $"{Wording.Quote(parts[0])} is not a preset. There are: {string.Join(", ", All.Select(known => known.Name))}."
            );
        return (preset, parts is [_, var address] ? Identifiers.Address(address) : null);
    }

    /// <summary>The entries that a preset's name stands for, in a policy with these caps.</summary>
    public static List<ListedCall> Expand(string text, Felt chainId, IReadOnlyList<Cap> caps)
    {
        var (preset, contract) = Parse(text);
        var calls = contract is { } picked ? preset.CallsOf(picked, chainId) : preset.CallsOn(chainId);
        if (calls.Count == 0)
            throw new FormatException(
                contract is not null ? $"The preset {preset.Name} takes no address." : preset.WhyEmpty(chainId)
            );

        // No cap would count what such a call takes.
        calls.RemoveAll(call => call.Takes.Any(token => !caps.Any(cap => cap.Token == token)));
        return calls.Count > 0
            ? calls
            : throw new FormatException(
                $"The preset {preset.Name} is only for tokens that have a cap, and none of its own has one."
            );
    }

    /// <summary>Whether a preset has this very entry, and so its source has been read.</summary>
    public static bool Vouches(Felt chainId, ListedCall call) =>
        All.Any(preset =>
            preset
                .CallsOn(chainId)
                .Concat(preset.CallsOf(call.Contract, chainId))
                .Any(known => CallEntries.Key(known) == CallEntries.Key(call))
        );

    /// <summary>What a preset calls the contract at this address; null when none has it.</summary>
    public static string? NameOf(Felt chainId, Address address) =>
        All.SelectMany(preset => preset.contracts)
            .FirstOrDefault(contract => AddressOf(contract, chainId) == address)
            ?["name"].Read(text => text);

    /// <summary>Those of its fixed contracts.</summary>
    public List<ListedCall> CallsOn(Felt chainId) =>
        [
            .. contracts.SelectMany(contract =>
                AddressOf(contract, chainId) is { } address ? Calls(contract, address, chainId) : []
            ),
        ];

    /// <summary>Those of the contract that the user picks.</summary>
    public List<ListedCall> CallsOf(Address picked, Felt chainId) =>
        [
            .. contracts
                .Where(contract => !contract.ContainsKey("addresses"))
                .SelectMany(contract => Calls(contract, picked, chainId)),
        ];

    private static Address? AddressOf(Dictionary<string, UserJson> contract, Felt chainId) =>
        contract
            .GetValueOrDefault("addresses")
            ?.Entries()
            .FirstOrDefault(entry => entry.Key == Wording.Chain(chainId))
            .Value?.Read(Identifiers.Address);

    private static IEnumerable<ListedCall> Calls(
        Dictionary<string, UserJson> contract,
        Address address,
        Felt chainId
    ) => contract["calls"].Items().Select(call => CallEntries.ReadEntry(call, chainId, address));

    private string WhyEmpty(Felt chainId) =>
        (
            contracts.Any(contract => contract.ContainsKey("addresses"))
                ? $"The preset {Name} knows no contract on {Wording.Chain(chainId)}."
                : $"The preset {Name} has no contract of its own."
        )
        + (
            contracts.Find(contract => !contract.ContainsKey("addresses")) is { } picked
                ? $" Write {Name}:ADDRESS for {picked["name"].Read(text => text)}."
                : ""
        );
}
