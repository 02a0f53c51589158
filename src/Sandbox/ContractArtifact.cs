using Guardian.Sandbox.Classes;
using Guardian.Starknet.Classes;

namespace Guardian.Sandbox;

/// <summary>A built contract: the files NAME.sierra.json and NAME.casm.json, each parsed when first needed.</summary>
internal sealed class ContractArtifact
{
    private const string SierraSuffix = ".sierra.json";
    private const string CasmSuffix = ".casm.json";

    private readonly Lazy<SierraClass> sierra;
    private readonly Lazy<CasmClass> casm;
    private readonly Lazy<ClassCode> code;

    private ContractArtifact(string name, Func<string, byte[]> read)
    {
        Name = name;
        sierra = new(() => SierraClass.Parse(read(SierraSuffix)));
        casm = new(() => CasmClass.Parse(read(CasmSuffix)));
        code = new(() => new(this));
    }

    /// <summary>Guardian's own contracts, which every sandbox can run.</summary>
    public static IReadOnlyList<ContractArtifact> BuiltIn { get; } =
    [
        .. from resource in typeof(ContractArtifact).Assembly.GetManifestResourceNames()
        where resource.EndsWith(SierraSuffix, StringComparison.Ordinal)
        let name = resource[..^SierraSuffix.Length]
        select new ContractArtifact(name, suffix => ReadResource(name + suffix)),
    ];

    public string Name { get; }

    public SierraClass Sierra => sierra.Value;

    public CasmClass Casm => casm.Value;

    internal ClassCode Code => code.Value;

    /// <summary>Reads every pair of files in a folder.</summary>
    public static IReadOnlyList<ContractArtifact> ReadFolder(string folder) =>
        [
            .. from file in Directory.GetFiles(folder, "*" + SierraSuffix).Order(StringComparer.Ordinal)
            let stem = file[..^SierraSuffix.Length]
            let files = new[] { SierraSuffix, CasmSuffix }.ToDictionary(s => s, s => File.ReadAllBytes(stem + s))
            select new ContractArtifact(Path.GetFileName(stem), suffix => files[suffix]),
        ];

    private static byte[] ReadResource(string name)
    {
        using var stream = typeof(ContractArtifact).Assembly.GetManifestResourceStream(name)
            ?? throw new FileNotFoundException($"{name} was not among the artifacts when the sandbox was built.");
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
