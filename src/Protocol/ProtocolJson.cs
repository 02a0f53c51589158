using System.Text.Json;
using System.Text.Json.Serialization;

namespace Guardian.Protocol;

/// <summary>The one JSON form of Guardian's types: in files, over HTTP, between grains and in storage.</summary>
public static class ProtocolJson
{
    /// <summary>
    /// Snake-case names, enums by name, times with their zone, at most 32 levels. A missing or null required member is
    /// an error.
    /// </summary>
    public static JsonSerializerOptions Options { get; } = Create();

    /// <summary>
    /// The same for a cluster's replies, in which a later version's enum value, action or change is no error. It keeps
    /// nothing of such a value but that it is unknown.
    /// </summary>
    public static JsonSerializerOptions ForReplies { get; } = UnknownValues.AddTo(Options);

    private static JsonSerializerOptions Create()
    {
        var options = new JsonSerializerOptions
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            Converters =
            {
                new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false),
                new ZonedTimeConverter(),
            },
            AllowDuplicateProperties = false,
            AllowOutOfOrderMetadataProperties = true,
            IgnoreReadOnlyProperties = true,
            MaxDepth = 32,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
        };
        options.MakeReadOnly(populateMissingResolver: true);
        return options;
    }
}
