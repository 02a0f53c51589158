using System.Text.Json;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Classes;

/// <summary>A class file that may be either Sierra or CASM.</summary>
/// <param name="Hash">The class hash of a Sierra class, or the compiled class hash of a CASM class.</param>
/// <param name="AbiWasReordered">
/// Whether some tool has moved the ABI's keys. The hash then follows the file's order, as starknet.js does, and is not
/// that of the compiler's own output.
/// </param>
internal sealed record ClassFile(Felt Hash, bool AbiWasReordered)
{
    /// <exception cref="FormatException">It is neither kind of class; the message names the cause.</exception>
    public static ClassFile Parse(ReadOnlySpan<byte> utf8)
    {
        var json = JsonField.Parse(utf8, JsonField.Unambiguous).Result();
        if ((json.Optional("sierra_program") ?? json.Optional("program")) is not null)
            return new(new SierraClass(json).Hash, IsReordered(json["abi"]));
        return json.Optional("bytecode") is not null
            ? new(CasmClass.FromJson(json.Element).Hash, AbiWasReordered: false)
            : throw json.Error("is not a class: it has neither sierra_program nor bytecode");
    }

    // The compiler starts every entry with its type, which sorting or reversing the keys moves.
    private static bool IsReordered(JsonField abi) =>
        abi.Kind == JsonValueKind.Array
        && abi.Items(entry => entry.Properties()).Any(entry => entry is not [("type", _), ..]);
}
