using System.CommandLine;

namespace Guardian.Cli;

/// <summary>Every group of commands, in the order that help lists them.</summary>
internal static class Subcommands
{
    public static Command[] Create(Terminal terminal) =>
        [
            .. Nodes.NodeCommands.Create(terminal),
            new Access.AccessCommands(terminal, Silo.Access.Role.Tenant).Create(),
            new Access.AccessCommands(terminal, Silo.Access.Role.Operator).Create(),
            Hashes.HashCommand.Create(terminal),
            Keys.KeyCommand.Create(terminal),
            Policies.PolicyCommand.Create(terminal),
            new Backtests.BacktestCommand(terminal).Create(),
            Contracts.ContractCommand.Create(terminal),
            Contracts.CallCommands.Call(terminal),
            Contracts.CallCommands.Invoke(terminal),
            Contracts.EventsCommand.Create(terminal),
            Accounts.AccountCommand.Create(terminal),
            Ballots.VoteCommand.Create(terminal),
        ];
}
