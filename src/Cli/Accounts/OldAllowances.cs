using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;

namespace Guardian.Cli.Accounts;

/// <summary>Ends an account's allowances before its policy first lists calls.</summary>
internal static class OldAllowances
{
    private const int MaxPerTransaction = 50;

    /// <returns>Warnings.</returns>
    /// <exception cref="CommandException">One is open that cannot be ended with the keys at hand.</exception>
    public static async Task<IEnumerable<string>> ZeroAsync(ChainRun run, AccountState account)
    {
        var (open, gap) = await OpenAllowances.FindUnregisteredAsync(run.Rpc, account, run.Cancellation);
        if (
            open.FirstOrDefault(found => account.Policy.CapOf(found.Token) is null && !account.Policy.AllowUnlisted) is
            { } uncapped
        )
            throw Blocked(run, uncapped, "Its token has no cap, so two parties must approve zero with run-calls.");

        foreach (var batch in open.Chunk(MaxPerTransaction))
        {
            var signer = account.IsFrozen
                ? throw Blocked(run, batch[0], "Run 'guardian account revoke' first.")
                : Payers.AccountItself(run, account)
                    ?? throw Blocked(run, batch[0], "Give the signer's --keystore too, which sets it to zero.");
            run.Dialog.Say(
                "Before the policy lists its calls, these allowances must end. Two parties can give one again."
            );
            run.Dialog.Say(batch.Select(found => $"  {Describe(run, found)}"));
            var calls = batch.Select(found => new Erc20(run.Rpc, found.Token).Approve(found.Spender, Amount.Zero));
            var receipt = await (await PreparedTransaction.EstimateAsync(run, signer, [.. calls])).SendAsync();
            run.Dialog.Show($"They are zero. {PreparedTransaction.Summary(receipt)}");
        }

        return gap is null ? [] : [gap];
    }

    private static string Describe(ChainRun run, OpenAllowance open) =>
        $"{open.Spender} may still take {Token.Describe(run.ChainId, open.Token, open.Amount)}.";

    private static CommandException Blocked(ChainRun run, OpenAllowance open, string advice) =>
        new($"{Describe(run, open)} That must end before the policy lists its calls. {advice}");
}
