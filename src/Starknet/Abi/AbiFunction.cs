using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Abi;

/// <summary>
/// A function or a constructor. Each method throws a <see cref="FormatException"/> that gives the value's path.
/// </summary>
internal sealed class AbiFunction
{
    private readonly AbiTypes types;

    internal AbiFunction(AbiTypes types, JsonField? entry)
    {
        this.types = types;
        Name = entry is null ? "constructor" : AbiEntries.Name(entry["name"]);
        Inputs = AbiEntries.Members(entry?["inputs"]);
        Outputs = AbiEntries.Members(entry?.Optional("outputs"), mayBeUnnamed: true);
        IsView = (entry?.Optional("state_mutability") ?? entry?.Optional("stateMutability"))?.Text() == "view";
    }

    public string Name { get; }

    public Felt Selector => Keccak.Selector(Name);

    public IReadOnlyList<AbiMember> Inputs { get; }

    public IReadOnlyList<AbiMember> Outputs { get; }

    public CalldataLayout Layout => CalldataLayout.Of(types, Inputs);

    /// <summary>What the ABI claims. The chain does not enforce it.</summary>
    public bool IsView { get; }

    // Cairo 0 names its results. Later there is one, which may be a tuple.
    private string? ResultType =>
        Outputs switch
        {
            [("", var type)] => type,
            _ when Outputs.Any(output => output.Name == "") => $"({string.Join(", ", Outputs.Select(o => o.Type))})",
            _ => null,
        };

    /// <param name="arguments">An object by name, or an array in order.</param>
    public Felt[] EncodeArguments(JsonElement arguments)
    {
        var encoder = new AbiEncoder(types);
        encoder.Write(Inputs, arguments, new(Name));
        return [.. encoder.Felts];
    }

    public JsonObject DecodeArguments(IReadOnlyList<Felt> calldata)
    {
        var (decoder, place) = (new AbiDecoder(types, [.. calldata]), new ValuePath(Name));
        var arguments = decoder.Read(Inputs, place);
        decoder.End(place);
        return arguments;
    }

    public Felt[] EncodeResult(JsonElement result)
    {
        var (encoder, place) = (new AbiEncoder(types), new ValuePath($"{Name}'s result"));
        if (ResultType is { } type)
            encoder.Write(type, result, place);
        else
            encoder.Write(Outputs, result, place);
        return [.. encoder.Felts];
    }

    /// <summary>The value returned; an object of Cairo 0's named results; or an empty object for none.</summary>
    public JsonNode DecodeResult(IReadOnlyList<Felt> result)
    {
        var (decoder, place) = (new AbiDecoder(types, [.. result]), new ValuePath($"{Name}'s result"));
        var value = ResultType is { } type ? decoder.Read(type, place) : decoder.Read(Outputs, place);
        decoder.End(place);
        return value;
    }
}
