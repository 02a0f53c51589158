using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Input;

/// <summary>A token that the user named, with what is needed to read amounts of it.</summary>
/// <param name="Decimals">Null for an unknown token whose decimals were not given.</param>
internal sealed record TokenInput(Felt ChainId, Address Address, int? Decimals)
{
    public const int MaxDecimals = 30;

    private Token? Known => Token.Find(ChainId, Address);

    /// <summary>Reads a known symbol in any letter case, or an address.</summary>
    public static TokenInput Parse(Felt chainId, string text, int? decimals = null)
    {
        if (text.StartsWith("0x", StringComparison.OrdinalIgnoreCase))
            return At(chainId, Identifiers.Address(text), decimals);
        if (BySymbol(chainId, text) is { } known)
            return At(chainId, known.Address, decimals);

        var symbols = string.Join(", ", Token.KnownOn(chainId).Select(token => token.Symbol));
        throw new FormatException(
            $"{Wording.Quote(text)} is not a known token on {Wording.Chain(chainId)}. Use one of {symbols}, or the "
                + "token's address."
        );
    }

    public static Amount Strk(string text) => At(default, Token.Strk.Address, null).ParseAmount(text);

    /// <summary>Reads "12.5 STRK", or "125 units" of the smallest kind.</summary>
    public Amount ParseAmount(string text)
    {
        var (number, unit) = Quantities.Split(text);
        var quoted = Wording.Quote(text);
        if (unit == "%")
            throw new FormatException($"{quoted} is a share, where an amount is expected.");
        if (IsSmallestUnit(unit))
            return Protocol.Words.Decimals.Scale(number, 0, "the smallest unit");
        if (BySymbol(ChainId, unit) is { } named && named.Address != Address)
        {
            throw new FormatException(
                $"{quoted} is ambiguous: {named.Symbol} means the token {named.Address}, but this amount is of "
                    + $"{Token.Name(ChainId, Address)}."
            );
        }

        var amount = Decimals is { } decimals
            ? Protocol.Words.Decimals.Scale(number, decimals, Known?.Symbol ?? "this token")
            : throw new FormatException(
                $"The token {Address} is not a known one, so give its decimals, "
                    + "or the amount in its smallest 'units'."
            );

        // With no unit, a number could be a percentage, whole tokens or the smallest unit.
        return Known is { } known && !known.Symbol.Equals(unit, StringComparison.OrdinalIgnoreCase)
            ? throw new FormatException($"{quoted} needs the token's symbol as its unit: {number} {known.Symbol}.")
            : amount;
    }

    public static bool IsSmallestUnit(string unit) => unit.ToUpperInvariant() is "UNIT" or "UNITS";

    private static TokenInput At(Felt chainId, Address address, int? decimals)
    {
        var known = Token.Find(chainId, address);
        return known is not null && decimals is not null && decimals != known.Decimals
            ? throw new FormatException($"{known.Symbol} has {known.Decimals} decimals, not {decimals}.")
            : new(chainId, address, known?.Decimals ?? decimals);
    }

    private static Token? BySymbol(Felt chainId, string symbol) =>
        Token.KnownOn(chainId).FirstOrDefault(token => token.Symbol.Equals(symbol, StringComparison.OrdinalIgnoreCase));
}
