using System.Text;
using System.Text.Json;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Json;
using Guardian.Starknet.Rpc;

namespace Guardian.Starknet.Abi;

/// <summary>
/// What a contract of Cairo 0, 1 or 2 says of its functions and events. The chain never checks an ABI against the code,
/// so only a function's name is certain. Every fault is a <see cref="FormatException"/> that gives the value's path.
/// </summary>
internal sealed class ContractAbi
{
    /// <summary>The largest ABI file, which may be a whole class.</summary>
    public const int MaxBytes = 64 << 20;

    public const int MaxEntries = 10_000;

    /// <summary>The most events in an ABI, counting the enums that contain them.</summary>
    public const int MaxEvents = 4096;

    /// <summary>The deepest nesting of a value, and of the tree of events.</summary>
    public const int MaxDepth = 32;

    /// <summary>The most values in one call, result or event, counting each array, struct and item.</summary>
    public const int MaxValues = 100_000;

    // Decoding tries each event of a name, at a cost of up to MaxValues. Real contracts have two or three events of one
    // name.
    private const int MaxEventsPerName = 8;

    private ContractAbi(JsonField json)
    {
        var entries = AbiEntries.Flatten(json);
        if (entries.Length > MaxEntries)
            throw json.Error($"has more than {MaxEntries} entries");
        var types = AbiEntries.Types(entries);
        Functions = [.. OfType("function").Select(entry => new AbiFunction(types, entry))];
        Constructor = new(
            types,
            OfType("constructor").FirstOrDefault()
                ?? OfType("function").FirstOrDefault(entry => entry["name"].Text() == "constructor")
        );
        Events = EventTree.Read(types, OfType("event"));

        IEnumerable<JsonField> OfType(string type) => entries.Where(entry => entry["type"].Text() == type);
    }

    public IReadOnlyList<AbiFunction> Functions { get; }

    /// <summary>Without arguments, when the ABI lists none.</summary>
    public AbiFunction Constructor { get; }

    public IReadOnlyList<AbiEvent> Events { get; }

    /// <summary>Reads a bare ABI, a class that holds one, or a Starknet node's reply with such a class.</summary>
    public static ContractAbi Parse(ReadOnlySpan<byte> utf8) =>
        utf8.Length <= MaxBytes
            ? Read(JsonField.Parse(utf8, JsonField.Unambiguous))
            : throw new FormatException($"The ABI is larger than {MaxBytes >> 20} MiB.");

    /// <inheritdoc cref="Parse(ReadOnlySpan{byte})"/>
    public static ContractAbi Parse(string json) => Parse(Encoding.UTF8.GetBytes(json));

    /// <summary>The ABI of a declared class. A proxy's is its own, and not that of the code behind it.</summary>
    public static async Task<ContractAbi> FetchAsync(
        RpcClient rpc,
        Felt classHash,
        CancellationToken cancellation = default
    )
    {
        var parameters = new { block_id = "latest", class_hash = classHash };
        return Read(new(await rpc.RequestAsync("starknet_getClass", parameters, cancellation).ConfigureAwait(false)));
    }

    public AbiFunction? FindFunction(string name) => Functions.FirstOrDefault(function => function.Name == name);

    /// <summary>Null when the ABI has no event with these first keys.</summary>
    /// <exception cref="FormatException">It has one, and the rest does not fit it.</exception>
    public DecodedEvent? Decode(Event emitted)
    {
        FormatException? misfit = null;
        var named = Events.Where(known => emitted.Keys.Take(known.Selectors.Count).SequenceEqual(known.Selectors));
        foreach (var candidate in named.Take(MaxEventsPerName))
        {
            try
            {
                return new(candidate.Name, candidate.Decode(emitted.Keys, emitted.Data));
            }
            catch (FormatException error)
            {
                misfit ??= error;
            }
        }

        return misfit is null ? null : throw misfit;
    }

    private static ContractAbi Read(JsonField json)
    {
        if (json.Kind == JsonValueKind.Object)
            json = json.Result()["abi"];

        // A Sierra class in RPC form holds its ABI as text.
        return new(
            json.Kind == JsonValueKind.String
                ? JsonField.Parse(Encoding.UTF8.GetBytes(json.Text()), JsonField.Unambiguous)
                : json
        );
    }
}
