using System.Text.Json;
using System.Text.Json.Serialization;

namespace Guardian.Protocol;

/// <summary>A duration in whole seconds, as the contract has it and as any language reads it.</summary>
internal sealed class SecondsConverter : JsonConverter<TimeSpan>
{
    public override TimeSpan Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Number && reader.TryGetUInt32(out var seconds)
            ? TimeSpan.FromSeconds(seconds)
            : throw new JsonException("Expected a whole number of seconds, such as 86400.");

    // A fraction is kept, for the reader to refuse: rounding it would change what is signed.
    public override void Write(Utf8JsonWriter writer, TimeSpan value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value.TotalSeconds);
}
