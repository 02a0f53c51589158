using System.Globalization;

namespace Guardian.Protocol.Tokens;

/// <summary>A token as people know it.</summary>
internal sealed record Token(Address Address, string Symbol, int Decimals)
{
    public static Token Strk { get; } =
        At("STRK", 18, "0x04718f5a0fc34cc1af16a1cdee98ffb20c31f5cd61d6ab07201858f4287c938d");

    public static Token Eth { get; } =
        At("ETH", 18, "0x049d36570d4e46f48e99674bd3fcc84644ddd6b96f7c741b1562b82f9e004dc7");

    /// <summary>The native USDC. Its bridged forerunner also calls itself USDC.</summary>
    public static Token Usdc { get; } =
        At("USDC", 6, "0x033068f6539f8e6e6b131e6b2b814e6c34a5224bc66947c47dab9dfee93b35fb");

    public static Token BridgedUsdc { get; } =
        At("USDC.e", 6, "0x053c91253bc9682c04929ca02ed00b3e423f6710d2ee7e0d5ebb06f3ecf368a8");

    private static readonly Token[] OnMainnet =
    [
        Strk,
        Eth,
        Usdc,
        BridgedUsdc,
        At("USDT", 6, "0x068f5c6a61780768455de69077e07e89787839bf8166decfbf92b645209c0fb8"),
        At("WBTC", 8, "0x03fe2b97c1fd336e750087d68b9b867997fd64a2661ff3ca5a7c771641e8e7ac"),
    ];

    /// <summary>A token's own symbol is never trusted, since any contract can call itself STRK.</summary>
    public static IReadOnlyList<Token> KnownOn(Felt chainId) => chainId == ChainIds.Mainnet ? OnMainnet : [Strk, Eth];

    public static Token? Find(Felt chainId, Address token) =>
        KnownOn(chainId).FirstOrDefault(known => known.Address == token);

    /// <summary>"1,250.5 STRK", or for an unknown token its smallest units and address. Exact.</summary>
    public static string Describe(Felt chainId, Address token, Amount amount) =>
        Find(chainId, token)?.Format(amount) ?? $"{amount} units of token {token}";

    /// <summary>
    /// "549.99 STRK": to two decimals, or to four significant digits where that shows more. It is for reading, and never for
    /// what someone signs.
    /// </summary>
    public static string Rounded(Felt chainId, Address token, Amount amount)
    {
        if (Find(chainId, token) is not { } known)
            return Describe(chainId, token, amount);
        if (amount.High != 0)
            return $"an unlimited amount of {known.Symbol}";

        var dropped = Math.Clamp(amount.ToString().Length - 4, 0, Math.Max(0, known.Decimals - 2));
        var step = Amount.FromBigInteger(System.Numerics.BigInteger.Pow(10, dropped));
        return known.Format((amount + step / 2u) / step * step);
    }

    /// <summary>To four decimals, for tables and charts.</summary>
    public static string Brief(Felt chainId, Address token, Amount amount)
    {
        if (amount.High != 0)
            return "unlimited";
        if (Find(chainId, token) is not { } known)
            return $"{amount} units";
        var step = Amount.FromBigInteger(System.Numerics.BigInteger.Pow(10, known.Decimals - 4));
        return amount < step * 100u ? known.Format(amount) : known.Format((amount + step / 2u) / step * step);
    }

    public static string Name(Felt chainId, Address token) => Find(chainId, token)?.Symbol ?? $"token {token}";

    public string Format(Amount amount)
    {
        var digits = amount.ToString().PadLeft(Decimals + 1, '0');
        var whole = Amount
            .Parse(digits.AsSpan(..^Decimals))
            .ToBigInteger()
            .ToString("N0", CultureInfo.InvariantCulture);
        return $"{whole}.{digits[^Decimals..]}".TrimEnd('0').TrimEnd('.') + " " + Symbol;
    }

    private static Token At(string symbol, int decimals, string address) =>
        new(Address.Parse(address), symbol, decimals);
}
