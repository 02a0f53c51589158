using System.CommandLine;
using System.Text.Json;
using Guardian.Protocol;
using Guardian.Protocol.Words;
using Guardian.Silo.Storage;

namespace Guardian.Cli.Nodes;

/// <summary><c>guardian decisions</c>: what a node's guardian voted for and refused, and why.</summary>
internal static class DecisionsCommand
{
    public static Command Create(Terminal terminal)
    {
        var config = NodeDatabase.CreateConfigOption();
        var count = new Option<int>("--last")
        {
            Description = "How many to show, up to 10000.",
            DefaultValueFactory = _ => 20,
        };
        var json = JsonOutput.CreateOption();
        var command = new Command("decisions", "List the latest votes and refusals of a node's guardian.")
        {
            config,
            count,
            json,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                if (parsed.GetValue(count) is < 1 or > 10_000)
                    throw new CommandException("--last must be from 1 to 10000.");
                using var database = await NodeDatabase.OpenAsync(
                    parsed.GetRequiredValue(config), terminal, create: false, cancellation);
                var decisions = await new VoteLog(database).LatestAsync(parsed.GetValue(count));
                if (parsed.GetValue(json))
                {
                    terminal.WriteJson(JsonSerializer.SerializeToElement(decisions, ProtocolJson.Options));
                    return;
                }

                foreach (var decision in decisions)
                {
                    terminal.Output.WriteLine(
                        $"{Wording.Of(decision.At)}  {(decision.Voted ? "voted  " : "refused")}  "
                            + $"{Wording.Short(decision.Ballot.Account)}  "
                            + $"{BallotWords.Of(decision.Ballot).Title}. {decision.Reason}"
                    );
                }
            }
        );
        return command;
    }
}
