using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Input;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;

namespace Guardian.Cli.Accounts;

/// <summary><c>guardian account revoke</c>. A freeze does not stop a spender, so this follows every theft.</summary>
internal static class RevokeCommand
{
    private const int MaxPerTransaction = 100;

    public static Command Create(ChainFlags flags)
    {
        var token = Flags.Text(
            "--token",
            "TOKEN",
            "With --spender, the one allowance to revoke: its token's symbol or address."
        );
        var spender = Flags.Text("--spender", "ADDRESS", "With --token, the one allowance to revoke: who holds it.");
        return flags.Define(
            "revoke",
            "Revoke a frozen account's open allowances: all that can be found, or the one named. Needs no key.",
            [token, spender, flags.Account, .. flags.Paying],
            run =>
                RevokeAsync(
                    run,
                    run.Parsed.Read(token, text => TokenInput.Parse(run.ChainId, text).Address),
                    run.Parsed.Read(spender, Identifiers.Address)
                )
        );
    }

    private static async Task RevokeAsync(ChainRun run, Address? token, Address? spender)
    {
        var account = await run.ReadAccountAsync();
        if (!account.IsFrozen)
        {
            throw new CommandException(
                "Allowances are revoked only while the account is frozen. Run 'guardian account freeze' first."
            );
        }

        var open = (token, spender) switch
        {
            (null, null) => await OpenAllowances.FindAsync(run.Rpc, account, run.Cancellation),
            (not null, not null) => await OpenAllowances.ReadAsync(
                new(run.Rpc, token.Value),
                account.Address,
                spender.Value,
                run.Cancellation
            ),
            _ => throw new CommandException("Give both --token and --spender, or neither."),
        };
        if (open.Gap is not null)
            run.Dialog.Warn(open.Gap);
        if (open.Found.Count == 0)
        {
            run.Report(
                new { Status = "none_found", Account = account.Address },
                "No open allowance was found, so nothing was sent."
            );
            return;
        }

        var (prepared, _) = await PrepareAsync(run, account, open);
        await prepared.SendAndReportAsync(account.Address);
    }

    /// <summary>A transaction that revokes the largest of the allowances, and which those are.</summary>
    public static async Task<(PreparedTransaction, List<OpenAllowance>)> PrepareAsync(
        ChainRun run,
        AccountState account,
        OpenAllowances open
    )
    {
        var batch = open.Found.OrderByDescending(allowance => allowance.Amount).Take(MaxPerTransaction).ToList();
        foreach (var (asset, holder, amount) in batch)
            run.Dialog.Say($"Stop {holder} from taking {Token.Describe(run.ChainId, asset, amount)}.");
        if (open.Found.Count > batch.Count)
            run.Dialog.Warn(
                $"These are {batch.Count} of {open.Found.Count}. Run 'guardian account revoke' for the rest."
            );

        var contract = new AccountContract(run.Rpc, account.Address);
        var calls = batch.ConvertAll(allowance => contract.Revoke(allowance.Token, allowance.Spender));
        return (await PreparedTransaction.EstimateUrgentAsync(run, Payers.For(run, account), calls), batch);
    }
}
