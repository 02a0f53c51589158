using System.CommandLine;
using System.Text.Json;
using Guardian.Cli.Input;
using Guardian.Protocol;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;
using Guardian.Silo.Storage;

namespace Guardian.Cli.Nodes;

/// <summary><c>guardian decisions</c>: what a node's guardian voted for and refused, and why.</summary>
internal static class DecisionsCommand
{
    private const int DefaultCount = 20,
        MaxCount = 10_000;

    public static Command Create(Terminal terminal)
    {
        var config = NodeDatabase.CreateConfigOption();
        var count = Flags.Text("--last", "N", $"How many to show: {DefaultCount} by default, up to {MaxCount}.");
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
                var last = parsed.Read(count, text => Quantities.Whole(text, 1, MaxCount)) ?? DefaultCount;
                using var database = await NodeDatabase.OpenAsync(
                    parsed.GetRequiredValue(config),
                    terminal,
                    create: false,
                    cancellation
                );
                var decisions = await new VoteLog(database).LatestAsync(last);
                if (parsed.GetValue(json))
                {
                    terminal.WriteJson(JsonSerializer.SerializeToElement(decisions, ProtocolJson.Options));
                    return;
                }

                if (decisions.Count == 0)
                    terminal.Error.WriteLine("This node has not voted or refused yet.");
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
