using System.Text.Json;
using System.Text.Json.Serialization;

namespace Guardian.Starknet.Json;

/// <summary>Amounts are strings, because most JSON writers round a number past 2^53 silently.</summary>
internal sealed class AmountConverter : JsonConverter<Amount>
{
    public override Amount Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType is not (JsonTokenType.String or JsonTokenType.PropertyName))
            throw new JsonException("Expected an amount: decimal digits in quotes.");

        try
        {
            return Amount.Parse(reader.GetString());
        }
        catch (FormatException error)
        {
            throw new JsonException(error.Message, error);
        }
    }

    public override Amount ReadAsPropertyName(
        ref Utf8JsonReader reader,
        Type typeToConvert,
        JsonSerializerOptions options
    ) => Read(ref reader, typeToConvert, options);

    public override void Write(Utf8JsonWriter writer, Amount value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());

    public override void WriteAsPropertyName(Utf8JsonWriter writer, Amount value, JsonSerializerOptions options) =>
        writer.WritePropertyName(value.ToString());
}
