using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Input;
using Guardian.Starknet;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Cli.Contracts;

/// <summary><c>guardian contract deploy</c>: any declared class, through the Universal Deployer.</summary>
internal static class DeployContractCommand
{
    public static Command Create(ChainFlags flags)
    {
        var abi = new AbiFlags();
        var hash = new Argument<string>("CLASS_HASH") { Description = "A class that is declared." };
        var salt = Flags.Text("--salt", "FELT", "Another address for the same class and arguments. By default 0.");
        return flags.Define(
            "deploy",
            $"Deploy a class with its constructor's arguments. Without a payer, {ChainFlags.AccountVariable} pays.",
            [hash, abi.Values, abi.ValuesFile, abi.Abi, salt, .. flags.Paying],
            run =>
                DeployAsync(
                    run,
                    abi,
                    Flags.Read(hash.Name, run.Parsed.GetRequiredValue(hash), Identifiers.Hash),
                    run.Parsed.Read(salt, text => Felt.Parse(text)) ?? Felt.Zero
                )
        );
    }

    private static async Task DeployAsync(ChainRun run, AbiFlags flags, Felt classHash, Felt salt)
    {
        var constructor = await ReadConstructorAsync(run, flags, classHash);
        var calldata = flags.ReadCalldata(run, constructor);
        var address = ContractAddress.Compute(classHash, salt, calldata);
        if (await run.ClassAtAsync(address) is not null)
        {
            run.Report(
                new { Status = "deployed_already", Contract = address },
                $"The contract {address} is deployed already. Another --salt gives another one."
            );
            return;
        }

        var payer = Payers.Named(run)
            ?? Payers.OfEnvironment(run)
            ?? throw new CommandException($"Nobody was named to pay for this. {Payers.Hint}");
        run.Dialog.Say($"Deploy class {classHash} at {address}");
        run.Dialog.Say(ValueWords.Lines(constructor.DecodeArguments(calldata), "  "));

        var call = UniversalDeployer.Deploy(classHash, salt, calldata);
        var receipt = await (await PreparedTransaction.EstimateAsync(run, payer, call)).SendAsync();
        run.Report(
            new
            {
                Status = "done",
                Contract = address,
                Transaction = receipt.TransactionHash,
                Fee = receipt.ActualFee,
            },
            PreparedTransaction.Summary(receipt),
            $"The contract is {address}"
        );
    }

    private static async Task<Starknet.Abi.AbiFunction> ReadConstructorAsync(
        ChainRun run,
        AbiFlags flags,
        Felt classHash
    )
    {
        try
        {
            return (await flags.ReadAbiOfClassAsync(run, classHash)).Constructor;
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.ClassHashNotFound)
        {
            throw new CommandException($"The class {classHash} is not declared on {run.ChainName}.");
        }
    }
}
