using System.Text;
using System.Text.Json;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Classes;

/// <summary>
/// The ABI as the text that a class hash covers. The compiler gives an array, and the SDKs agree to write that on one
/// line with a space after each comma and colon, as Python does.
/// </summary>
internal static class AbiText
{
    public static string Read(JsonField abi) =>
        abi.Kind switch
        {
            JsonValueKind.String => abi.Text(),
            JsonValueKind.Array => Format(abi),
            _ => throw abi.Unexpected("an array or a string"),
        };

    private static string Format(JsonField json) =>
        json.Kind switch
        {
            JsonValueKind.Array => $"[{string.Join(", ", json.Items(Format))}]",
            JsonValueKind.Object =>
                $"{{{string.Join(", ", json.Properties().Select(pair => $"{Quote(pair.Name)}: {Format(pair.Value)}"))}}}",
            JsonValueKind.String => Quote(json.Text()),
            _ => json.Element.GetRawText(),
        };

    // System.Text.Json escapes more than JSON requires, such as the brackets of Array::<felt252>, which would change
    // the hash.
    private static string Quote(string text)
    {
        const string Special = "\"\\\b\f\n\r\t",
            Escapes = "\"\\bfnrt";
        var quoted = new StringBuilder("\"");
        foreach (var character in text)
        {
            if (Special.IndexOf(character) is >= 0 and var special)
                quoted.Append('\\').Append(Escapes[special]);
            else if (character < ' ')
                quoted.Append("\\u00").Append(Convert.ToHexStringLower([(byte)character]));
            else
                quoted.Append(character);
        }

        return quoted.Append('"').ToString();
    }
}
