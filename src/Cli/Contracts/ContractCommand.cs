using System.CommandLine;
using Guardian.Cli.Sending;
using Guardian.Protocol.Contract;
using Guardian.Starknet;
using Guardian.Starknet.Transactions;

namespace Guardian.Cli.Contracts;

/// <summary>
/// <c>guardian contract</c>: puts the account's code on a chain, which is needed once for each version.
/// </summary>
internal static class ContractCommand
{
    public static Command Create(Terminal terminal)
    {
        var flags = new ChainFlags(terminal);
        return new("contract", "Declare the account contract, or deploy any class.")
        {
            flags.Define(
                "declare",
                $"Declare the account class of this version. Without a payer, {ChainFlags.AccountVariable} pays.",
                flags.Paying,
                DeclareAsync
            ),
            DeployContractCommand.Create(flags),
        };
    }

    private static async Task DeclareAsync(ChainRun run)
    {
        if (await run.IsDeclaredAsync(AccountClass.First.Hash))
        {
            Report(
                "declared_already",
                null,
                $"The account class {AccountClass.First.Hash} is declared already on {run.ChainName}."
            );
            return;
        }

        var payer = Payers.Named(run)
            ?? Payers.OfEnvironment(run)
            ?? throw new CommandException($"Nobody was named to pay for this. {Payers.Hint}");
        run.Dialog.Say($"Declare the account class {AccountClass.First.Hash}");
        var draft = new DeclareTransaction(payer.Address, AccountClass.First.Sierra, AccountClass.First.Casm);
        var receipt = await (await PreparedTransaction.EstimateAsync(run, payer, draft)).SendAsync();
        Report("done", receipt.TransactionHash, PreparedTransaction.Summary(receipt));

        void Report(string status, Felt? transaction, string line) =>
            run.Report(
                new
                {
                    Status = status,
                    ClassHash = AccountClass.First.Hash,
                    Transaction = transaction,
                },
                line
            );
    }
}
