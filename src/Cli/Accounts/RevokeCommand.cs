using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Tokens;

namespace Guardian.Cli.Accounts;

/// <summary><c>guardian account revoke</c>. A freeze does not stop a spender, so this follows every theft.</summary>
internal static class RevokeCommand
{
    private const int MaxPerTransaction = 100;

    public static Command Create(ChainFlags flags)
    {
        var token = Flags.Text("--token", "TOKEN", "With --spender, the one allowance to revoke: its token's symbol or address.");
        var spender = Flags.Text("--spender", "ADDRESS", "With --token, the one allowance to revoke: who holds it.");
        return flags.Define(
            "revoke",
            "Revoke a frozen account's open allowances: all that can be found, or the one named. Needs no key.",
            [token, spender, flags.Account, .. flags.Paying],
            async run =>
            {
                var named = (run.Parsed.Read(token, text => WrittenToken.Parse(run.ChainId, text).Address), run.Parsed.Read(spender, Identifiers.Address));
                var account = await run.ReadAccountAsync();
                if (!account.IsFrozen)
                    throw new CommandException("Allowances are revoked only while the account is frozen. Run 'guardian account freeze' first.");

                var open = named switch
                {
                    (null, null) => await OpenAllowances.FindAsync(run, account),
                    ({ } asset, { } holder) => new(
                        [new(asset, holder, await new Erc20(run.Node, asset).GetAllowanceAsync(account.Address, holder, default, run.Cancellation))],
                        null),
                    _ => throw new CommandException("Give both --token and --spender, or neither."),
                };
                if (open.Gap is not null)
                    run.Dialog.Warn(open.Gap);
                var batch = open.Found.Where(allowance => !allowance.Amount.IsZero).OrderByDescending(allowance => allowance.Amount).Take(MaxPerTransaction).ToList();
                if (batch.Count == 0)
                {
                    run.Report(new { Status = "none_found", Account = account.Address }, "No open allowance was found, so nothing was sent.");
                    return;
                }

                run.Dialog.Say(batch.Select(allowance =>
                    $"Stop {allowance.Spender} from taking {Token.Describe(run.ChainId, allowance.Token, allowance.Amount)}."));
                if (open.Found.Count > MaxPerTransaction)
                    run.Dialog.Warn($"These are the largest {batch.Count} of {open.Found.Count}. Run this again for the rest.");
                var contract = new AccountContract(run.Node, account.Address);
                var calls = batch.ConvertAll(allowance => contract.Revoke(allowance.Token, allowance.Spender));
                await (await Payment.EstimateAsync(run, Payers.For(run, account), calls)).SendAndReportAsync(account.Address);
            });
    }
}
