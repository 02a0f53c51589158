using System.Text.Json;
using Guardian.Grains;
using Guardian.Protocol;
using Orleans.Storage;

namespace Guardian.Silo.Storage;

/// <summary>
/// Grain state as JSON that names no .NET type, so that code can move without breaking what is stored.
/// </summary>
internal sealed class StateSerializer : IGrainStorageSerializer
{
    public BinaryData Serialize<T>(T? input) => new(JsonSerializer.SerializeToUtf8Bytes(input, ProtocolJson.Options));

    public T Deserialize<T>(BinaryData input)
    {
        // Reading a later format would drop what it added, and the next write would lose that for good.
        var format = FormatOf(input);
        return format <= StoredFormat.Current
            ? JsonSerializer.Deserialize<T>(input, ProtocolJson.Options)!
            : throw new InvalidDataException(
                $"This state is in format {format}, and this version reads up to {StoredFormat.Current}."
            );
    }

    /// <summary>It is written first, so finding it reads next to nothing.</summary>
    private static int FormatOf(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json);
        for (reader.Read(); reader.Read() && reader.TokenType == JsonTokenType.PropertyName; reader.Skip())
        {
            if (reader.ValueTextEquals("format"u8) && reader.Read())
                return reader.GetInt32();
        }

        throw new InvalidDataException("This state names no format.");
    }
}
