using System.Text.Json;
using System.Text.Json.Serialization;

namespace Guardian.Starknet.Json;

/// <summary>A value that is one felt in 0x hex, also as a dictionary key.</summary>
internal abstract class HexConverter<T> : JsonConverter<T>
{
    public sealed override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Wrap(FeltConverter.ReadFelt(ref reader));

    public sealed override T ReadAsPropertyName(
        ref Utf8JsonReader reader,
        Type typeToConvert,
        JsonSerializerOptions options
    ) => Wrap(FeltConverter.ReadFelt(ref reader));

    public sealed override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteFeltValue(Unwrap(value));

    public sealed override void WriteAsPropertyName(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WritePropertyName(Unwrap(value).ToString());

    protected abstract T Wrap(Felt felt);

    protected abstract Felt Unwrap(T value);
}

internal sealed class FeltConverter : HexConverter<Felt>
{
    public static Felt ReadFelt(ref Utf8JsonReader reader)
    {
        if (reader.TokenType is not (JsonTokenType.String or JsonTokenType.PropertyName))
            throw new JsonException("Expected a felt: a string of 0x hex.");
        var raw = reader.HasValueSequence ? [] : reader.ValueSpan;
        if (Felt.TryParseHexVariableTime(raw, out var felt))
            return felt;

        // The text is escaped, split across buffers, or wrong.
        var text = reader.GetString();
        return Felt.TryParseHex(text, out felt)
            ? felt
            : throw new JsonException($"{Excerpt.Quote(text)} is not a felt: expected 0x hex below the prime.");
    }

    protected override Felt Wrap(Felt felt) => felt;

    protected override Felt Unwrap(Felt value) => value;
}

internal sealed class AddressConverter : HexConverter<Address>
{
    protected override Address Wrap(Felt felt) => new(felt);

    protected override Felt Unwrap(Address value) => value;
}

internal sealed class PublicKeyConverter : HexConverter<PublicKey>
{
    protected override PublicKey Wrap(Felt felt) => new(felt);

    protected override Felt Unwrap(PublicKey value) => value;
}
