using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Guardian.Starknet.Json;

/// <summary>Reads the value that the scanner is at, and leaves the scanner at that value's last token.</summary>
internal delegate T Scan<out T>(ref JsonScanner json);

/// <summary>
/// Reads JSON in one pass, with no document in between, for as long as it is written the way nodes write it. It gives
/// up on anything else, valid or not, and leaves that to <see cref="JsonField"/>, which can say what is wrong.
/// </summary>
internal ref struct JsonScanner(ReadOnlySpan<byte> utf8, int maxDepth)
{
    private readonly ReadOnlySpan<byte> source = utf8;

    // A block names the same tokens and events over and over, and comparing text is quicker than converting it.
    private readonly (int Start, int Length, Felt Value)[] recent = new (int, int, Felt)[256];
    private Felt[] felts = new Felt[16];
    private Utf8JsonReader reader = new(utf8, new JsonReaderOptions { MaxDepth = maxDepth });

    /// <summary>Null when the scan gives up, or when the text is not JSON.</summary>
    public static T? TryScan<T>(ReadOnlySpan<byte> utf8, int maxDepth, Scan<T?> scan)
        where T : class
    {
        var json = new JsonScanner(utf8, maxDepth);
        try
        {
            json.reader.Read();
            var value = scan(ref json);
            return json.reader.Read() ? null : value;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    public static JsonException GiveUp() => new();

    public readonly void EnterObject() => Expect(JsonTokenType.StartObject);

    public readonly void EnterArray() => Expect(JsonTokenType.StartArray);

    /// <summary>Moves to the value of the next property. False at the object's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool NextProperty(out ReadOnlySpan<byte> name)
    {
        reader.Read();
        name = reader.ValueSpan;
        if (reader.ValueIsEscaped)
            throw GiveUp();
        return reader.TokenType != JsonTokenType.EndObject && reader.Read();
    }

    /// <summary>False at the array's end.</summary>
    public bool NextItem() => reader.Read() && reader.TokenType != JsonTokenType.EndArray;

    public void Skip() => reader.Skip();

    public ulong UInt64() => reader.TryGetUInt64(out var value) ? value : throw GiveUp();

    public string Text() => reader.GetString() ?? throw GiveUp();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Felt Felt()
    {
        var text = reader.ValueSpan;
        if (reader.TokenType != JsonTokenType.String || text.Length < 3)
            throw GiveUp();
        ref var known = ref recent[(byte)(text[^1] + 23 * text[^2] + 89 * text[^3])];
        if (!text.SequenceEqual(source.Slice(known.Start, known.Length)))
            known = ((int)reader.TokenStartIndex + 1, text.Length, Convert(text));
        return known.Value;
    }

    public readonly Address Address() => new(Felt());

    public Felt[] Felts()
    {
        var count = 0;
        for (EnterArray(); NextItem(); count++)
        {
            if (count == felts.Length)
                Array.Resize(ref felts, 2 * count);
            felts[count] = Felt();
        }

        return felts.AsSpan(0, count).ToArray();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Felt Convert(ReadOnlySpan<byte> text) =>
        Starknet.Felt.TryParseHexVariableTime(text, out var felt) ? felt : throw GiveUp();

    private readonly void Expect(JsonTokenType token)
    {
        if (reader.TokenType != token)
            throw GiveUp();
    }
}
