using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Json;
using static Guardian.Starknet.Json.FeltWriting;

namespace Guardian.Starknet.Classes;

/// <summary>A contract class as it is declared on chain.</summary>
internal sealed class SierraClass
{
    private const string Version = "0.1.0";

    private readonly Lazy<Felt> hash;

    internal SierraClass(JsonField json)
    {
        if (json.Optional("sierra_program") is null && json.Optional("program") is not null)
            throw json.Error("is a Cairo 0 class, which can no longer be declared and is not supported");
        Program = json["sierra_program"].Felts();
        if (json["contract_class_version"].Text().Trim() != Version)
            throw json["contract_class_version"].Unexpected(Version);
        EntryPoints = EntryPoints<SierraEntryPoint>.Read(json["entry_points_by_type"], entry =>
            new(entry["selector"].Felt(), entry["function_idx"].Int32())
        );
        Abi = AbiText.Read(json["abi"]);
        hash = new(ComputeHash);
    }

    public IReadOnlyList<Felt> Program { get; }

    public EntryPoints<SierraEntryPoint> EntryPoints { get; }

    /// <summary>The ABI's JSON, exactly as it is hashed and sent.</summary>
    public string Abi { get; }

    /// <summary>The class hash.</summary>
    public Felt Hash => hash.Value;

    /// <summary>Reads the compiler's output or the RPC form, bare or as a whole reply.</summary>
    /// <exception cref="FormatException">It is not a Sierra class; the message names the field.</exception>
    public static SierraClass Parse(ReadOnlySpan<byte> utf8) =>
        new(JsonField.Parse(utf8, JsonField.Unambiguous).Result());

    /// <summary>Reads the compiler's output or the RPC form.</summary>
    /// <exception cref="FormatException">It is not a Sierra class; the message names the field.</exception>
    public static SierraClass FromJson(JsonElement json) => new(new JsonField(json));

    /// <summary>The RPC form.</summary>
    public JsonObject ToJson() =>
        new()
        {
            ["sierra_program"] = Hex(Program),
            ["contract_class_version"] = Version,
            ["entry_points_by_type"] = EntryPoints.ToJson(entry => new JsonObject
            {
                ["selector"] = Hex(entry.Selector),
                ["function_idx"] = entry.FunctionIndex,
            }),
            ["abi"] = Abi,
        };

    private static Felt HashOf(IEnumerable<SierraEntryPoint> entries) =>
        Poseidon.HashMany([.. entries.SelectMany(entry => new Felt[] { entry.Selector, (uint)entry.FunctionIndex })]);

    private Felt ComputeHash() =>
        Poseidon.HashMany(
            Felt.FromShortString("CONTRACT_CLASS_V" + Version),
            HashOf(EntryPoints.External),
            HashOf(EntryPoints.L1Handler),
            HashOf(EntryPoints.Constructor),
            Keccak.Hash(Encoding.UTF8.GetBytes(Abi)),
            Poseidon.HashMany(Program)
        );
}
