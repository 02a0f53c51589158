namespace Guardian.Sandbox;

/// <summary>The constants of the network that the sandbox stands in for. They are devnet's defaults.</summary>
internal static class Network
{
    public const string SpecVersion = "0.10.2";
    public const string StarknetVersion = "0.14.4";

    /// <summary>In fri, for each of the three kinds of gas.</summary>
    public const ulong GasPrice = 1_000_000_000;

    public static Felt ChainId => ChainIds.Sepolia;

    public static Address Sequencer { get; } = new(0x1000);

    public static Address Strk { get; } =
        Address.Parse("0x4718f5a0fc34cc1af16a1cdee98ffb20c31f5cd61d6ab07201858f4287c938d");

    public static Address Eth { get; } =
        Address.Parse("0x49d36570d4e46f48e99674bd3fcc84644ddd6b96f7c741b1562b82f9e004dc7");
}
