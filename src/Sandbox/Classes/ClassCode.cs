using Guardian.Sandbox.Vm;
using Guardian.Sandbox.Vm.Hints;
using Guardian.Starknet.Classes;

namespace Guardian.Sandbox.Classes;

/// <summary>A class made ready to run.</summary>
internal sealed class ClassCode
{
    private readonly Dictionary<Felt, CasmEntryPoint> external;

    public ClassCode(ContractArtifact artifact)
    {
        // From 1.7 on, a class pays in Sierra gas and not in steps, and runs out of it in other ways.
        if (artifact.Sierra.Program is [var major, var minor, ..] && (major != 1 || minor > 6))
        {
            throw new UnsupportedException(
                $"Sierra {major.ToBigInteger()}.{minor.ToBigInteger()} ({artifact.Name}), only 1.0 to 1.6"
            );
        }

        var casm = artifact.Casm;
        external = casm.EntryPoints.External.ToDictionary(entry => entry.Selector);
        Constructor = casm.EntryPoints.Constructor.SingleOrDefault();
        var hints =
            from pair in casm.Hints.EnumerateArray()
            select (pair[0].GetInt32(), pair[1].EnumerateArray().Select(hint => new Hint(hint)).ToArray());
        Bytecode = new(casm.Bytecode, hints);
    }

    public Bytecode Bytecode { get; }

    public CasmEntryPoint? Constructor { get; }

    public CasmEntryPoint? External(Felt selector) => external.GetValueOrDefault(selector);
}
