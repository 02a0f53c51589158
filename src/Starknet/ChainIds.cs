namespace Guardian.Starknet;

/// <summary>The public networks' ids, which every transaction and message hash includes.</summary>
public static class ChainIds
{
    public static Felt Mainnet { get; } = Felt.FromShortString("SN_MAIN");

    public static Felt Sepolia { get; } = Felt.FromShortString("SN_SEPOLIA");
}
