using System.CommandLine;
using Guardian.Cli.Ballots;
using Guardian.Cli.Sending;

namespace Guardian.Cli.Accounts;

/// <summary><c>guardian account</c>: all that an account can do, with a Starknet node and no Guardian server.</summary>
internal static class AccountCommand
{
    public static Command Create(Terminal terminal)
    {
        var flags = new ChainFlags(terminal);
        var voting = new Voting(flags);
        Command[] subcommands =
        [
            new DeployCommand().Create(flags),
            StatusCommand.Create(flags),
            TransferCommand.Create(flags),
            .. ActionCommands.Create(flags, voting),
            RevokeCommand.Create(flags),
            .. ChangeCommands.Create(voting),
            .. ProposalCommands.Create(flags, voting),
            SubmitCommand.Create(flags),
        ];
        var command = new Command("account", "Deploy, use and recover an account, with no Guardian server.");
        foreach (var subcommand in subcommands)
            command.Add(subcommand);
        return command;
    }
}
