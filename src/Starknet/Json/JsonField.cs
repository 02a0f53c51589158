using System.Runtime.InteropServices;
using System.Text.Json;

namespace Guardian.Starknet.Json;

/// <summary>
/// A JSON value that knows its path, so that each refusal is a <see cref="FormatException"/> naming it.
/// </summary>
internal sealed class JsonField(JsonElement element, JsonField? parent = null, string? name = null, int index = 0)
{
    /// <summary>For what gets hashed or signed: parsers disagree on which of two equal names counts.</summary>
    public static readonly JsonDocumentOptions Unambiguous = new() { AllowDuplicateProperties = false };

    public JsonElement Element => element;

    public JsonValueKind Kind => element.ValueKind;

    private string Path =>
        parent switch
        {
            null => "",
            _ when name is null => $"{parent.Path}[{index}]",
            _ => $"{parent.Path}.{name}".TrimStart('.'),
        };

    public JsonField this[string property] =>
        Optional(property) ?? throw new JsonField(default, this, property).Error("is missing");

    public static JsonField Parse(ReadOnlySpan<byte> utf8, JsonDocumentOptions options = default)
    {
        try
        {
            return new(JsonElement.Parse(utf8, options));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The parser's own message ends with advice for programmers, and a position counted from zero.
            var cause = error.Message.Split([" LineNumber:", " Change the reader"], StringSplitOptions.None)[0];
            var place = error is JsonException { LineNumber: { } line } ? $" on line {line + 1}" : "";
            throw new FormatException($"Invalid JSON{place}: {Excerpt.Line(cause, 200)}");
        }
    }

    /// <summary>The property, unless it is absent or null.</summary>
    public JsonField? Optional(string property)
    {
        if (Kind != JsonValueKind.Object)
            throw Error("must be an object");
        try
        {
            var found = element.TryGetProperty(property, out var value) && value.ValueKind != JsonValueKind.Null;
            return found ? new(value, this, property) : null;
        }
        catch (InvalidOperationException)
        {
            throw Error("has a name that is not valid Unicode");
        }
    }

    /// <summary>The result when this is a whole JSON-RPC reply, else this itself.</summary>
    public JsonField Result() =>
        Optional("result")
        ?? (Optional("error") is null ? this : throw Error("is a node's error reply, and has no result"));

    public (string Name, JsonField Value)[] Properties()
    {
        if (Kind != JsonValueKind.Object)
            throw Error("must be an object");
        try
        {
            return
            [
                .. element
                    .EnumerateObject()
                    .Select(property => (property.Name, new JsonField(property.Value, this, property.Name))),
            ];
        }
        catch (InvalidOperationException)
        {
            throw Error("has a name that is not valid Unicode");
        }
    }

    public T[] Items<T>(Func<JsonField, T> read)
    {
        var items = new T[Length()];
        var i = 0;
        foreach (var item in element.EnumerateArray())
        {
            items[i] = read(new JsonField(item, this, index: i));
            i++;
        }

        return items;
    }

    public string Text()
    {
        if (Kind != JsonValueKind.String)
            throw Error("must be a string");
        try
        {
            return element.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw Error("is not valid Unicode");
        }
    }

    public Felt Felt()
    {
        if (TryReadPlainFelt(element, out var felt))
            return felt;
        return Kind == JsonValueKind.String && Starknet.Felt.TryParseHex(Text().AsSpan().Trim(), out felt)
            ? felt
            : throw Unexpected("a felt: a string of 0x hex, below the prime");
    }

    public Felt[] Felts()
    {
        // Most of a block or a class is these, so a well-formed item costs no allocation.
        var felts = new Felt[Length()];
        var i = 0;
        foreach (var item in element.EnumerateArray())
        {
            if (!TryReadPlainFelt(item, out felts[i]))
                felts[i] = new JsonField(item, this, index: i).Felt();
            i++;
        }

        return felts;
    }

    /// <summary>Hex digits with no prefix, of a length in bytes.</summary>
    public byte[] Bytes(int min, int max)
    {
        var hex = Text().Trim();
        return hex.Length % 2 == 0 && hex.Length >= 2 * min && hex.Length <= 2 * max && hex.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(hex)
            : throw Error($"must be {(min == max ? $"{min}" : $"{min} to {max}")} bytes in hex");
    }

    public Address Address() => new(Felt());

    public ulong Hex64() => Felt().TryToUInt64(out var value) ? value : throw Unexpected("below 2^64");

    public UInt128 Hex128() => Felt().TryToUInt128(out var value) ? value : throw Unexpected("below 2^128");

    public ulong UInt64() =>
        Kind == JsonValueKind.Number && element.TryGetUInt64(out var value)
            ? value
            : throw Unexpected("a whole number, not negative");

    public int Int32(int min = 0, int max = int.MaxValue) =>
        Kind == JsonValueKind.Number && element.TryGetInt32(out var value) && value >= min && value <= max
            ? value
            : throw Unexpected($"a whole number from {min} to {max}");

    public FormatException Error(string problem) =>
        new($"{(parent is null ? "The JSON" : Excerpt.Line(Path, 200))} {problem}.");

    public FormatException Unexpected(string expected)
    {
        var found = Kind switch
        {
            JsonValueKind.Object => "an object",
            JsonValueKind.Array => "an array",
            _ => Excerpt.Line(System.Text.Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8Value(element)), 80),
        };
        return Error($"must be {expected}, but is {found}");
    }

    private static bool TryReadPlainFelt(JsonElement json, out Felt felt)
    {
        felt = default;
        return json.ValueKind == JsonValueKind.String
            && Starknet.Felt.TryParseHexVariableTime(JsonMarshal.GetRawUtf8Value(json)[1..^1], out felt);
    }

    private int Length() => Kind == JsonValueKind.Array ? element.GetArrayLength() : throw Unexpected("an array");
}
