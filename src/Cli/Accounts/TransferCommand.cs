using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Starknet;

namespace Guardian.Cli.Accounts;

/// <summary>
/// <c>guardian account transfer</c>: an ordinary transaction, which the signer sends and the account pays for.
/// </summary>
internal static class TransferCommand
{
    public static Command Create(ChainFlags flags)
    {
        var amount = new AmountFlags();
        var to = ChainOptions.Address("--to", "Who receives it.");
        return flags.Define(
            "transfer",
            "Send a token, within its cap.",
            [.. amount.Symbols, to, flags.Account, .. flags.Signing, .. flags.Sending],
            run => TransferAsync(run, amount.Read(run), run.Parsed.GetValue(to))
        );
    }

    private static async Task TransferAsync(ChainRun run, (Address Token, Amount Amount) sum, Address to)
    {
        if (to.IsZero)
            throw new CommandException("--to: Zero is nobody's address.");
        var account = await run.ReadAccountAsync();
        if (account.FrozenUntil is { } until)
        {
            throw new CommandException(
                $"The account is frozen until {Wording.Of(until)}, and sends nothing before that."
            );
        }

        var signer = $"{(account.IsRotated ? "the recovery key" : "the owner key")} {account.Signer}";
        var sender = Payers.AccountItself(run, account)
            ?? throw new CommandException($"A transfer needs the --keystore of the account's signer, {signer}.");

        var call = new Erc20(run.Rpc, sum.Token).Transfer(to, sum.Amount);
        var prepared = await PreparedTransaction.EstimateAsync(run, sender, call);
        run.Dialog.Say($"Send {Token.Describe(run.ChainId, sum.Token, sum.Amount)} to {to}");
        if (Token.Find(run.ChainId, sum.Token) == Token.Usdc)
            run.Dialog.Say("USDC means the native token, and not the bridged USDC.e.");
        run.Dialog.Warn(AddressWarnings.Of(run.ChainId, call));
        if (await run.ClassAtAsync(to) is null)
            run.Dialog.Warn("Nothing is deployed at that address yet. If it is mistyped, the funds are lost.");
        await prepared.SendAndReportAsync(account.Address);
    }
}
