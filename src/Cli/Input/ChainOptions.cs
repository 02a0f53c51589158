using System.CommandLine;
using System.CommandLine.Parsing;
using Guardian.Starknet;

namespace Guardian.Cli.Input;

/// <summary>Options whose values name something on a chain.</summary>
internal static class ChainOptions
{
    private static readonly string[] KnownChains = ["SN_MAIN", "SN_SEPOLIA", "SN_INTEGRATION_SEPOLIA"];

    public static Option<Felt> Chain() =>
        new("--chain")
        {
            Description = $"{string.Join(", ", KnownChains)}, or any chain's id in 0x hex.",
            HelpName = "CHAIN",
            Required = true,
            CustomParser = result => Parse(result, ParseChain),
        };

    /// <param name="purpose">What the chain is for, and what holds without it.</param>
    public static Option<Felt?> OptionalChain(string purpose) =>
        new("--chain")
        {
            Description = $"{purpose} {KnownChains[0]}, {KnownChains[1]}, or a chain's id in 0x hex.",
            HelpName = "CHAIN",
            CustomParser = result => Parse(result, ParseChain),
        };

    public static Option<Address> Address(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "ADDRESS",
            Required = true,
            CustomParser = result => Parse(result, text => Starknet.Address.Parse(AddressChecksum.Require(text))),
        };

    // Any short string can be a chain's id, but taking any would turn a typo such as SN_MAINNET into a wrong hash.
    private static Felt ParseChain(string text)
    {
        if (text.StartsWith("0x", StringComparison.OrdinalIgnoreCase))
            return Felt.Parse(text);
        return KnownChains.Contains(text, StringComparer.OrdinalIgnoreCase)
            ? Felt.FromShortString(text.ToUpperInvariant())
            : throw new FormatException($"'{text}' is not {string.Join(", ", KnownChains)} or a chain's id in 0x hex.");
    }

    private static T Parse<T>(ArgumentResult result, Func<string, T> parse)
        where T : struct
    {
        try
        {
            return parse(result.Tokens[0].Value.Trim());
        }
        catch (FormatException error)
        {
            result.AddError($"{(result.Parent as OptionResult)?.Option.Name}: {error.Message}");
            return default;
        }
    }
}
