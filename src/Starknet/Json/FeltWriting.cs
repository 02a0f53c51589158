using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Starknet.Arithmetic;

namespace Guardian.Starknet.Json;

internal static class FeltWriting
{
    public static void WriteFeltValue(this Utf8JsonWriter writer, Felt value)
    {
        Span<char> text = stackalloc char[Digits.MaxHexLength];
        writer.WriteStringValue(text[..Digits.WriteHex(value.Canonical, text)]);
    }

    public static void WriteFelt(this Utf8JsonWriter writer, string name, Felt value)
    {
        writer.WritePropertyName(name);
        writer.WriteFeltValue(value);
    }

    public static JsonNode Hex(Felt value) => value.ToString();

    public static JsonArray Hex(IEnumerable<Felt> values) => [.. values.Select(Hex)];
}
