using Guardian.Starknet.Classes;

namespace Guardian.Protocol.Contract;

/// <summary>A compiled account contract that this version ships.</summary>
internal sealed class AccountClass(string artifact)
{
    private readonly Lazy<SierraClass> sierra = new(() => SierraClass.Parse(Read($"{artifact}.sierra.json")));
    private readonly Lazy<CasmClass> casm = new(() => CasmClass.Parse(Read($"{artifact}.casm.json")));

    /// <summary>As 0.1.0 released it.</summary>
    public static AccountClass First { get; } = new("account");

    /// <summary>With listed calls, trusted recipients, a total and logins.</summary>
    public static AccountClass Second { get; } = new("account_v2");

    public SierraClass Sierra => sierra.Value;

    public CasmClass Casm => casm.Value;

    public Felt Hash => Sierra.Hash;

    /// <summary>Null for a class that this version does not ship, such as an operator's own build.</summary>
    public static AccountClass? Find(Felt hash) =>
        hash == First.Hash ? First
        : hash == Second.Hash ? Second
        : null;

    private static byte[] Read(string name)
    {
        using var stream = typeof(AccountClass).Assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
