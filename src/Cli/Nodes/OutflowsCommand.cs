using System.CommandLine;
using Guardian.Grains.Following;
using Guardian.Protocol.Input;
using Guardian.Starknet;
using Guardian.Starknet.Chain;

namespace Guardian.Cli.Nodes;

/// <summary><c>guardian outflows</c>: what the follower would see if every account were enrolled.</summary>
internal static class OutflowsCommand
{
    public static Command Create(Terminal terminal)
    {
        var files = new Argument<string[]>("BLOCK")
        {
            Description = "Results of starknet_getBlockWithReceipts, up to 64 MiB each.",
            Arity = ArgumentArity.OneOrMore,
        };
        var json = JsonOutput.CreateOption();
        var command = new Command("outflows", "Sum what left each account in recorded blocks, by token. Fees count.")
        {
            files,
            json,
        };
        command.SetAction(parsed =>
        {
            var totals = new SortedDictionary<(Address Token, Address Account), Amount>();
            var transfers = parsed
                .GetRequiredValue(files)
                .SelectMany(path => Activity.Of(UserFile.Parse(path, Block.Parse), _ => true).Values)
                .SelectMany(activity => activity.Transactions)
                .SelectMany(part => part.Tokens.Concat(part.Fees))
                .Where(token => token.IsOutflow);
            foreach (var transfer in transfers)
            {
                totals[(transfer.Token, transfer.From)] = totals
                    .GetValueOrDefault((transfer.Token, transfer.From))
                    .SaturatingAdd(transfer.Amount);
            }

            var rows = totals
                .Select(total => new
                {
                    total.Key.Token,
                    total.Key.Account,
                    Amount = total.Value,
                })
                .ToList();
            if (parsed.GetValue(json))
                terminal.WriteJson(rows);
            else
                rows.ForEach(row => terminal.Output.WriteLine($"{row.Token} {row.Account} {row.Amount}"));
        });
        return command;
    }
}
