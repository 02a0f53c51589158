using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Starknet;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;

namespace Guardian.Cli.Contracts;

/// <summary><c>guardian call</c> and <c>guardian invoke</c>: any contract's functions, by its ABI.</summary>
internal static class CallCommands
{
    public static Command Call(Terminal terminal)
    {
        var (flags, abi) = (new ChainFlags(terminal), new AbiFlags());
        var block = Flags.Text("--block", "N", "The block to read. By default the latest.");
        return flags.Define(
            "call",
            "Run a contract's function without a transaction, and show its result.",
            [.. abi.Call, block],
            run => CallAsync(run, abi, run.Parsed.Read(block, text => BlockId.Number(BlockNumbers.Parse(text))))
        );
    }

    public static Command Invoke(Terminal terminal)
    {
        var (flags, abi) = (new ChainFlags(terminal), new AbiFlags());
        flags.Account.Description = $"The account that calls and pays. By default {ChainFlags.AccountVariable}.";
        flags.Keystore.Description = $"That account's key. By default {ChainFlags.KeystoreVariable}.";
        return flags.Define(
            "invoke",
            "Send a transaction that calls a contract's function.",
            [.. abi.Call, flags.Account, .. flags.Signing, .. flags.Paying],
            run => InvokeAsync(run, abi)
        );
    }

    private static async Task CallAsync(ChainRun run, AbiFlags flags, BlockId? block)
    {
        var contract = flags.ReadAddress(run);
        var function = flags.ReadFunction(run, await flags.ReadAbiAsync(run, contract, block ?? BlockId.Latest));
        var call = new Call(contract, function.Selector, flags.ReadCalldata(run, function));
        var felts = await run.Rpc.CallAsync(call, block ?? BlockId.Latest, run.Cancellation);
        var result = function.DecodeResult(felts);
        if (!function.IsView)
            run.Dialog.Warn($"{function.Name} is not a view. Nothing was changed; 'guardian invoke' sends it.");
        run.Report(new { Result = result, Felts = felts }, ValueWords.Lines(result));
    }

    private static async Task InvokeAsync(ChainRun run, AbiFlags flags)
    {
        var contract = flags.ReadAddress(run);
        var function = flags.ReadFunction(run, await flags.ReadAbiAsync(run, contract));
        var call = new Call(contract, function.Selector, flags.ReadCalldata(run, function));
        var sender = Sender(run);

        // Decoded from the felts, so that what is shown is what is signed.
        var symbol = Token.Find(run.ChainId, contract) is { } token ? $" ({token.Symbol})" : "";
        run.Dialog.Say($"Call {function.Name} on {contract}{symbol}, from {sender.Address}");
        run.Dialog.Say(ValueWords.Lines(function.DecodeArguments(call.Calldata), "  "));
        run.Dialog.Warn(AddressWarnings.Of(run.ChainId, call));
        if (function.IsView)
            run.Dialog.Warn($"The ABI says that {function.Name} is a view, which 'guardian call' runs for free.");
        await (await PreparedTransaction.EstimateAsync(run, sender, call)).SendAndReportAsync(sender.Address);
    }

    // The sender's own funds move here, so a payer in the environment never stands in for an account that is named.
    private static SendingAccount Sender(ChainRun run)
    {
        var account = run.Parsed.Read(run.Flags.Account, AccountFile.Resolve);
        if (run.Parsed.GetValue(run.Flags.Payer) is not null)
        {
            return account is null
                ? Payers.Named(run)!
                : throw new CommandException("Whoever pays is the caller, so give --account or --payer, not both.");
        }

        if ((account ?? AccountFile.FromEnvironment(run.Terminal, ChainFlags.AccountVariable)) is not { } address)
        {
            return Payers.Named(run)
                ?? throw new CommandException("Nobody was named to send this. Use --account and --keystore.");
        }

        return run.Keys.For(address) is [var (_, key)]
            ? new(run.Rpc, address, key, run.ChainId)
            : throw new CommandException($"Give one --keystore: that of the signer of {address}.");
    }
}
