using System.CommandLine;
using Guardian.Cli.Input;

namespace Guardian.Cli.Sending;

/// <summary>The options that commands which reach a chain have in common.</summary>
internal sealed class ChainFlags(Terminal terminal)
{
    public const string RpcVariable = "STARKNET_RPC",
        AccountVariable = "STARKNET_ACCOUNT";
    public const string KeystoreVariable = "STARKNET_KEYSTORE";
    public const string PayerVariable = "GUARDIAN_PAYER",
        PayerKeystoreVariable = "GUARDIAN_PAYER_KEYSTORE";

    public Option<string> Rpc { get; } =
        Flags.Text(
            "--rpc",
            "URL",
            $"A Starknet node. By default {RpcVariable}, which is the place for a URL with an API key."
        );

    public Option<Starknet.Felt?> Chain { get; } =
        ChainOptions.OptionalChain("Refuse a Starknet node that is not on this chain:");

    public Option<bool> Json { get; } = JsonOutput.CreateOption();

    public Option<string> Account { get; } =
        Flags.Text(
            "--account",
            "ACCOUNT",
            $"The guarded account: its address, or a starkli account file. By default {AccountVariable}."
        );

    public Option<string[]> Keystore { get; } =
        Flags.Repeatable(
            "--keystore",
            "FILE",
            $"A key to sign with. Repeat it for each key that votes. By default {KeystoreVariable}."
        );

    public Option<string[]> PasswordFile { get; } =
        Flags.Repeatable(
            "--password-file",
            "FILE",
            "A password: one for all keystores, or one for each in order. By default STARKNET_KEYSTORE_PASSWORD, "
                + "or a prompt."
        );

    public Option<string> Payer { get; } =
        Flags.Text("--payer", "ACCOUNT", $"Any funded account, which sends and pays. By default {PayerVariable}.");

    public Option<string> PayerKeystore { get; } =
        Flags.Text("--payer-keystore", "FILE", $"The payer's key. By default {PayerKeystoreVariable}.");

    public Option<string> PayerPasswordFile { get; } =
        Flags.Text("--payer-password-file", "FILE", "The password of the payer's keystore.");

    public Option<string> MaxFee { get; } =
        Flags.Text("--max-fee", "AMOUNT", "Send nothing that could cost more than this, such as \"2 STRK\".");

    public Option<string> Replace { get; } =
        Flags.Text(
            "--replace",
            "NONCE:TIP:PRICE",
            "Outbid a transaction that is stuck. The command that sent it gives this value."
        );

    public Option<bool> CancelProposals { get; } =
        new("--cancel-proposals") { Description = "After locking, cancel the pending proposals without asking." };

    public Option<bool> RevokeAllowances { get; } =
        new("--revoke-allowances") { Description = "After locking, revoke the open allowances without asking." };

    public Option<bool> Yes { get; } = Dialog.CreateOption();

    public Option[] Signing => [Keystore, PasswordFile];

    public Option[] Sending => [MaxFee, Replace, Yes];

    public Option[] Locking => [CancelProposals, RevokeAllowances];

    public Option[] Paying => [Payer, PayerKeystore, PayerPasswordFile, .. Sending];

    /// <summary>A command that connects to the Starknet node and then runs.</summary>
    public Command Define(string name, string description, IEnumerable<Symbol> symbols, Func<ChainRun, Task> action)
    {
        var command = new Command(name, description);
        foreach (var symbol in symbols.Concat([Rpc, Chain, Json]))
        {
            if (symbol is Argument argument)
                command.Add(argument);
            else
                command.Add((Option)symbol);
        }

        command.SetAction(
            async (parsed, cancellation) =>
            {
                using var run = await ChainRun.StartAsync(terminal, this, parsed, cancellation);
                await action(run);
            }
        );
        return command;
    }
}
