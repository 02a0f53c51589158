using System.Text.Json;
using System.Text.Json.Serialization;

namespace Guardian.Starknet.Json;

/// <summary>Writes {"r", "s"}, and also reads [r, s], which is what wallets return.</summary>
internal sealed class SignatureConverter : JsonConverter<Signature>
{
    public override Signature Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var json = JsonElement.ParseValue(ref reader);
        if (json.ValueKind == JsonValueKind.Array && json.GetArrayLength() == 2)
            return new(json[0].Deserialize<Felt>(), json[1].Deserialize<Felt>());
        var isObject = json.ValueKind == JsonValueKind.Object;
        if (isObject && json.TryGetProperty("r", out var r) && json.TryGetProperty("s", out var s))
            return new(r.Deserialize<Felt>(), s.Deserialize<Felt>());
        throw new JsonException("""Expected a signature: {"r": "0x...", "s": "0x..."}.""");
    }

    public override void Write(Utf8JsonWriter writer, Signature value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        writer.WriteFelt("r", value.R);
        writer.WriteFelt("s", value.S);
        writer.WriteEndObject();
    }
}
