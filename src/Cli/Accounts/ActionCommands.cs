using System.CommandLine;
using System.Text;
using Guardian.Cli.Ballots;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;
using Guardian.Starknet;
using Guardian.Starknet.Messages;

namespace Guardian.Cli.Accounts;

/// <summary>The commands for actions that start no epoch, and for a rotation.</summary>
internal static class ActionCommands
{
    private const int MaxMessageBytes = 64 << 10;

    public static Command[] Create(ChainFlags flags, Voting voting) =>
        [
            voting.Define("freeze", "Stop all spending for one security period. Any one key.", flags.Locking, (_, _) =>
                new Freeze()
            ),
            voting.Define("unfreeze", "Lift the freeze. Two parties.", [], (_, _) => new Unfreeze()),
            voting.Define(
                "rotate",
                "Lock the owner key out: the recovery key signs, and the account freezes. The quorum.",
                flags.Locking,
                (_, _) => new Rotate()
            ),
            GrantCommand(voting),
            RunCalls(voting),
            SignMessage(voting),
            RemoveCallCommand(voting),
        ];

    private static Command GrantCommand(Voting voting)
    {
        var amount = new AmountFlags();
        var span = Flags.Text("--for", "TIME", "How long the grant lasts, from now: 4 hours by default, 24 at most.");
        return voting.Define(
            "grant",
            "Allow an amount on top of the cap. The quorum, or two parties.",
            [.. amount.Symbols, span],
            Read
        );

        Grant Read(ChainRun run, AccountState account)
        {
            var (token, extra) = amount.Read(run);
            var lasts = run.Parsed.Read(span, text =>
                Quantities.Duration(text, TimeSpan.FromMinutes(1), Grant.Longest)
            );
            return Grant.For(account, token, extra, lasts ?? TimeSpan.FromHours(4));
        }
    }

    private static Command RemoveCallCommand(Voting voting)
    {
        var contract = new Argument<string>("CONTRACT") { Description = "The listed contract's address." };
        var entryPoint = new Argument<string>("ENTRY_POINT") { Description = "Its name, or its selector." };
        return voting.Define(
            "remove-call",
            "Take a call off the policy's list at once. The signer.",
            [contract, entryPoint],
            (run, _) =>
                new RemoveCall(
                    Flags.Read(contract.Name, run.Parsed.GetRequiredValue(contract), text =>
                        TokenInput.Parse(run.ChainId, text).Address
                    ),
                    Flags.Read(entryPoint.Name, run.Parsed.GetRequiredValue(entryPoint).Trim(), text =>
                        Felt.TryParse(text, out var selector) ? selector : CallEntries.Selector(text)
                    )
                )
        );
    }

    private static Command RunCalls(Voting voting)
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A JSON list of {to, entry_point, calldata}. Up to 256 KiB.",
        };
        return voting.Define(
            "run-calls",
            "Run exact calls from the account, past every cap and freeze. Two parties.",
            [file],
            (run, _) => new RunCalls(CallsFile.Read(run.Parsed.GetRequiredValue(file), run.ChainId))
        );
    }

    private static Command SignMessage(Voting voting)
    {
        var file = new Argument<string>("FILE") { Description = "SNIP-12 typed data. Up to 16,384 characters." };
        return voting.Define(
            "sign-message",
            "Print the account's signature on a message, such as a permit. Two parties.",
            [file],
            (run, account) =>
                UserFile.Parse(
                    run.Parsed.GetRequiredValue(file),
                    utf8 => Message(utf8, account.Address),
                    MaxMessageBytes
                )
        );
    }

    private static SignMessage Message(ReadOnlySpan<byte> utf8, Address account) =>
        new(TypedData.Parse(utf8).MessageHash(account), Encoding.UTF8.GetString(utf8));
}
