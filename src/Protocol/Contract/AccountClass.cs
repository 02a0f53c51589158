using Guardian.Starknet.Classes;

namespace Guardian.Protocol.Contract;

/// <summary>The compiled account contract that this version ships.</summary>
internal static class AccountClass
{
    private static readonly Lazy<SierraClass> LazySierra = new(() => SierraClass.Parse(Read("account.sierra.json")));
    private static readonly Lazy<CasmClass> LazyCasm = new(() => CasmClass.Parse(Read("account.casm.json")));

    public static SierraClass Sierra => LazySierra.Value;

    public static CasmClass Casm => LazyCasm.Value;

    public static Felt Hash => Sierra.Hash;

    private static byte[] Read(string name)
    {
        using var stream = typeof(AccountClass).Assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
