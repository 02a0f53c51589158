using Guardian.Starknet.Json;

namespace Guardian.Starknet.Classes;

/// <summary>A compiler's output, when it is not known which compiler's.</summary>
public static class ClassFile
{
    /// <summary>The class hash of a Sierra class, or the compiled class hash of a CASM class.</summary>
    /// <exception cref="FormatException">It is neither; the message names the cause.</exception>
    public static Felt Hash(ReadOnlySpan<byte> utf8)
    {
        var json = JsonField.Parse(utf8, JsonField.Unambiguous).Result();
        if ((json.Optional("sierra_program") ?? json.Optional("program")) is not null)
            return new SierraClass(json).Hash;
        return json.Optional("bytecode") is not null
            ? CasmClass.FromJson(json.Element).Hash
            : throw json.Error("is not a class: it has neither sierra_program nor bytecode");
    }
}
