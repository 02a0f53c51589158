using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;
using Guardian.Starknet;

namespace Guardian.Cli.Accounts;

/// <summary>An amount of a token on the command line.</summary>
internal sealed class AmountFlags
{
    private readonly Argument<string[]> amount = new("AMOUNT")
    {
        Description = "Such as: 12.5 STRK",
        Arity = new(1, 2),
    };
    private readonly Option<string> token = Flags.Text("--token", "ADDRESS", "The token, when it has no known symbol.");

    private readonly Option<string> decimals = Flags.Text(
        "--decimals",
        "N",
        "That token's decimals. Without them, give the amount in its smallest 'units'."
    );

    public Symbol[] Symbols => [amount, token, decimals];

    public (Address Token, Amount Amount) Read(ChainRun run)
    {
        var text = string.Join(' ', run.Parsed.GetRequiredValue(amount));
        var name = run.Parsed.GetValue(token)?.Trim() ?? Quantities.Split(text).Unit;
        if (name is "" or "%" || TokenInput.IsSmallestUnit(name))
        {
            throw new CommandException(
                $"{Wording.Quote(text)} names no token. Write it like 12.5 STRK, or use --token."
            );
        }

        var places = run.Parsed.Read(decimals, number => Quantities.Whole(number, 0, TokenInput.MaxDecimals));
        var written = TokenInput.Parse(run.ChainId, name, places);
        return (written.Address, written.ParseAmount(text));
    }
}
