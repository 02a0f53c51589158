using System.Text.Json;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Classes;

/// <summary>A class compiled to the instructions that the Cairo machine runs.</summary>
internal sealed class CasmClass
{
    private readonly Felt[] bytecode;

    private CasmClass(JsonField json)
    {
        bytecode = json["bytecode"].Felts();
        EntryPoints = EntryPoints<CasmEntryPoint>.Read(json["entry_points_by_type"], ReadEntryPoint);
        Hints = json.Optional("hints")?.Element.Clone() ?? JsonElement.Parse("[]");
        Hash = Blake2s.HashMany(
            Felt.FromShortString("COMPILED_CLASS_V1"),
            HashOf(EntryPoints.External),
            HashOf(EntryPoints.L1Handler),
            HashOf(EntryPoints.Constructor),
            HashBytecode(json.Optional("bytecode_segment_lengths"))
        );
    }

    public IReadOnlyList<Felt> Bytecode => bytecode;

    public EntryPoints<CasmEntryPoint> EntryPoints { get; }

    /// <summary>The compiler's array of [offset, [hint, …]] pairs. The hash does not cover it.</summary>
    public JsonElement Hints { get; }

    /// <summary>The Blake2s compiled class hash.</summary>
    public Felt Hash { get; }

    /// <summary>Reads the compiler's output, or a whole reply that holds the same.</summary>
    /// <exception cref="FormatException">It is not a CASM class; the message names the field.</exception>
    public static CasmClass Parse(ReadOnlySpan<byte> utf8) =>
        new(JsonField.Parse(utf8, JsonField.Unambiguous).Result());

    /// <summary>Reads the compiler's output.</summary>
    /// <exception cref="FormatException">It is not a CASM class; the message names the field.</exception>
    public static CasmClass FromJson(JsonElement json) => new(new JsonField(json));

    private static CasmEntryPoint ReadEntryPoint(JsonField json) =>
        new(json["selector"].Felt(), json["offset"].Int32(), json["builtins"].Items(ReadBuiltin));

    private static string ReadBuiltin(JsonField json)
    {
        var name = json.Text().Trim();
        return name.Length is > 0 and <= 31 && name.All(c => c is (>= 'a' and <= 'z') or (>= '0' and <= '9') or '_')
            ? name
            : throw json.Unexpected("a builtin's name");
    }

    private static Felt HashOf(IEnumerable<CasmEntryPoint> entries) =>
        Blake2s.HashMany([
            .. entries.SelectMany(entry =>
                new Felt[]
                {
                    entry.Selector,
                    (uint)entry.Offset,
                    Blake2s.HashMany([.. entry.Builtins.Select(name => Felt.FromShortString(name))]),
                }
            ),
        ]);

    private Felt HashBytecode(JsonField? lengths)
    {
        if (lengths is null)
            return Blake2s.HashMany(bytecode);

        var position = 0;
        var hash = HashSegment(lengths);
        return position == bytecode.Length ? hash : throw Mismatch();

        // A segment is a length, or a list of segments.
        Felt HashSegment(JsonField segment)
        {
            if (segment.Kind == JsonValueKind.Array)
                return Felt.One + Blake2s.HashMany([.. segment.Items(LengthAndHash).SelectMany(pair => pair)]);

            var length = segment.Int32();
            if (length > bytecode.Length - position)
                throw Mismatch();
            position += length;
            return Blake2s.HashMany(bytecode.AsSpan(position - length, length));
        }

        Felt[] LengthAndHash(JsonField segment)
        {
            var start = position;
            var segmentHash = HashSegment(segment);
            return [(uint)(position - start), segmentHash];
        }

        FormatException Mismatch() => lengths.Error($"must add up to the bytecode's {bytecode.Length} felts");
    }
}
