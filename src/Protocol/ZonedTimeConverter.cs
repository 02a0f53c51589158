using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Guardian.Protocol;

/// <summary>A time that names its zone. Without one, a ballot's hash would vary by machine.</summary>
internal sealed class ZonedTimeConverter : JsonConverter<DateTimeOffset>
{
    private static readonly string[] Formats =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzzz",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFzzz",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'",
        "yyyy-MM-dd HH:mm:ss.FFFFFFF'Z'",
    ];

    public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        (
            reader is { TokenType: JsonTokenType.String, ValueSpan: [.., (byte)'+', _, _, (byte)':', _, _] }
            && reader.TryGetDateTimeOffset(out var time)
        )
        || DateTimeOffset.TryParseExact(
            reader.GetString(),
            Formats,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out time
        )
            ? time
            : throw new JsonException("Expected a time with its zone, such as 2030-01-31T12:00:00Z.");

    public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value);
}
