using System.CommandLine;
using Guardian.Cli.Accounts;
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
        var (flags, accountClass) = (new ChainFlags(terminal), ClassChoice.CreateOption());
        return new("contract", "Declare the account contract, or deploy any class.")
        {
            flags.Define(
                "declare",
                $"Declare the account class of this version. Without a payer, {ChainFlags.AccountVariable} pays.",
                [accountClass, .. flags.Paying],
                run =>
                    DeclareAsync(
                        run,
                        ClassChoice.Named(run, accountClass.Name, run.Parsed.GetValue(accountClass))
                            ?? AccountClass.Second.Hash
                    )
            ),
            DeployContractCommand.Create(flags),
        };
    }

    private static async Task DeclareAsync(ChainRun run, Felt classHash)
    {
        if (await run.IsDeclaredAsync(classHash))
        {
            Report("declared_already", null, $"The account class {classHash} is declared already on {run.ChainName}.");
            return;
        }

        var shipped = AccountClass.Find(classHash)
            ?? throw new CommandException(
                $"This version does not ship the class {classHash}. Declare it with the tools that built it."
            );
        var payer = Payers.Named(run)
            ?? Payers.OfEnvironment(run)
            ?? throw new CommandException($"Nobody was named to pay for this. {Payers.Hint}");
        run.Dialog.Say($"Declare the account class {classHash}");
        var draft = new DeclareTransaction(payer.Address, shipped.Sierra, shipped.Casm);
        var receipt = await (await PreparedTransaction.EstimateAsync(run, payer, draft)).SendAsync();
        Report("done", receipt.TransactionHash, PreparedTransaction.Summary(receipt));

        void Report(string status, Felt? transaction, string line) =>
            run.Report(
                new
                {
                    Status = status,
                    ClassHash = classHash,
                    Transaction = transaction,
                },
                line
            );
    }
}
