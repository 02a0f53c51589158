namespace Guardian.Node.Tests.Releases;

/// <summary>The keys in the released files. Anyone can guess them, and they guard nothing.</summary>
internal static class SampleKeys
{
    public const string Password = "practice";

    public static PrivateKey Owner => PrivateKey.Parse("0x11");

    public static PrivateKey Recovery => PrivateKey.Parse("0x12");

    public static PrivateKey Answer => PrivateKey.Parse("0x13");

    public static PrivateKey WalletNode => PrivateKey.Parse("0x21");

    public static PrivateKey GuardianNode => PrivateKey.Parse("0x22");

    public static GuardianSet Guardians => GuardianSet.Of(2, WalletNode.PublicKey, GuardianNode.PublicKey);
}
