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
        var format = JsonSerializer.Deserialize<Header>(input, ProtocolJson.Options)!.Format;
        return format <= StoredFormat.Current
            ? JsonSerializer.Deserialize<T>(input, ProtocolJson.Options)!
            : throw new InvalidDataException(
                $"This state is in format {format}, and this version reads up to {StoredFormat.Current}."
            );
    }

    private sealed record Header(int Format);
}
