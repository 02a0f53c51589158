using System.Collections.Frozen;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Guardian.Protocol.Actions;

namespace Guardian.Protocol;

/// <summary>
/// A later cluster may use values that this version lacks, and one of those must not cost a backend the whole
/// reply, or stop its feed.
/// </summary>
internal static class UnknownValues
{
    public static JsonSerializerOptions AddTo(JsonSerializerOptions strict)
    {
        var options = new JsonSerializerOptions(strict)
        {
            TypeInfoResolver = new DefaultJsonTypeInfoResolver().WithAddedModifier(AllowUnknownTypes),
        };
        options.Converters.Insert(0, new OpenEnums());
        options.MakeReadOnly();
        return options;
    }

    private static void AllowUnknownTypes(JsonTypeInfo info)
    {
        if (info.Type != typeof(AccountAction) && info.Type != typeof(Change))
            return;
        info.PolymorphismOptions!.IgnoreUnrecognizedTypeDiscriminators = true;
        info.PolymorphismOptions.UnknownDerivedTypeHandling = JsonUnknownDerivedTypeHandling.FallBackToBaseType;
        info.CreateObject = info.Type == typeof(Change) ? () => new UnknownChange() : () => new UnknownAction();
    }

    private sealed record UnknownAction : AccountAction;

    private sealed record UnknownChange : Change;

    private sealed class OpenEnums : JsonConverterFactory
    {
        public override bool CanConvert(Type typeToConvert) => typeToConvert.IsEnum;

        public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
            (JsonConverter)Activator.CreateInstance(typeof(OpenEnum<>).MakeGenericType(typeToConvert))!;
    }

    /// <summary>An unknown name becomes a number that no member has.</summary>
    private sealed class OpenEnum<T> : JsonConverter<T>
        where T : struct, Enum
    {
        private static readonly FrozenDictionary<string, T> Known = Enum.GetValues<T>().ToFrozenDictionary(NameOf);

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Known.TryGetValue(reader.GetString() ?? "", out var value) ? value : (T)Enum.ToObject(typeof(T), -1);

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Enum.IsDefined(value) ? NameOf(value) : "unknown");

        private static string NameOf(T value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());
    }
}
