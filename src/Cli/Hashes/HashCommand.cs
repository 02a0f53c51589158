using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Protocol.Input;
using Guardian.Starknet;
using Guardian.Starknet.Classes;
using Guardian.Starknet.Messages;
using Guardian.Starknet.Transactions;

namespace Guardian.Cli.Hashes;

/// <summary><c>guardian hash</c>: computes offline what a wallet would sign or a Starknet node would report.</summary>
internal static class HashCommand
{
    public static Command Create(Terminal terminal) =>
        new("hash", "Hash a transaction, a message or a class.")
        {
            OfTransaction(terminal),
            OfTypedData(terminal),
            OfClass(terminal),
        };

    private static Command OfTransaction(Terminal terminal)
    {
        var chain = ChainOptions.Chain();
        var bounds = new Option<string>("--bounds")
        {
            Description =
                "How many resource bounds the hash covers. By default 2 for a transaction from before "
                + "Starknet 0.13.4, which has no l1_data_gas or allows only L1 gas; else 3.",
        }.AcceptOnlyFromAmong("2", "3");

        var command = new Command("transaction", "The hash of a version 3 transaction.") { chain, bounds };
        return PrintsHash(
            command,
            terminal,
            "The RPC form, or a Starknet node's whole reply. Up to 64 MiB.",
            (parsed, path) =>
            {
                var transaction = UserFile.Parse(path, Transaction.Parse);
                var two = parsed.GetValue(bounds) is { } count ? count == "2" : transaction.PredatesDataGas();
                return (transaction with { HasTwoBounds = two }).Hash(parsed.GetValue(chain));
            }
        );
    }

    private static Command OfTypedData(Terminal terminal)
    {
        var account = ChainOptions.Address("--account", "The account that signs.");
        var command = new Command("typed-data", "The SNIP-12 hash of a message, in revision 0 or 1.") { account };
        return PrintsHash(command, terminal, "The typed data as JSON. Up to 1 MiB.", (parsed, path) =>
            UserFile.Parse(path, TypedData.Parse).MessageHash(parsed.GetValue(account))
        );
    }

    private static Command OfClass(Terminal terminal)
    {
        var command = new Command("class", "A Sierra file's class hash, or a CASM file's Blake2s compiled class hash.");
        return PrintsHash(command, terminal, "The class as JSON. Up to 64 MiB.", (_, path) =>
        {
            var file = UserFile.Parse(path, ClassFile.Parse);
            if (file.AbiWasReordered)
            {
                terminal.Error.WriteLine(
                    "guardian: Warning: the ABI's keys are not in the compiler's order, which changes the hash. "
                        + "Use the file as the compiler wrote it."
                );
            }

            return file.Hash;
        });
    }

    private static Command PrintsHash(
        Command command,
        Terminal terminal,
        string about,
        Func<ParseResult, string, Felt> compute
    )
    {
        var file = new Argument<string>("FILE") { Description = about };
        var json = JsonOutput.CreateOption();
        command.Add(file);
        command.Add(json);
        command.SetAction(parsed =>
        {
            var hash = compute(parsed, parsed.GetRequiredValue(file));
            if (parsed.GetValue(json))
                terminal.WriteJson(hash);
            else
                terminal.Output.WriteLine(hash);
        });
        return command;
    }
}
