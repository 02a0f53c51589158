using System.CommandLine;
using Guardian.Cli.Contracts;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Backtests;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Starknet;

namespace Guardian.Cli.Backtests;

/// <summary><c>guardian backtest</c>: when a policy would have asked, and what it would have stopped.</summary>
internal sealed class BacktestCommand(Terminal terminal)
{
    private const int DefaultBlocks = 1000;
    private const int MaxBlocks = 1_000_000;

    private readonly ChainFlags flags = new(terminal);
    private readonly Argument<string> address = new("ADDRESS") { Description = "An account of any class." };
    private readonly Option<string> policyFile = Flags.Text("--policy", "FILE", "The policy to try.");
    private readonly Option<string> to = Flags.Text("--to", "N", "The last block to fetch. By default the latest.");
    private readonly Option<string> chart = Flags.Text("--chart", "FILE", "Also write the chart to this .svg file.");

    private readonly Option<string> from = Flags.Text(
        "--from",
        "N",
        $"The first block to fetch. By default the range is {DefaultBlocks} blocks."
    );

    private readonly Argument<string[]> files = new("BLOCK")
    {
        Description = "Recorded results of starknet_getBlockWithReceipts, in place of a Starknet node.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string[]> balance = Flags.Repeatable(
        "--balance",
        "AMOUNT",
        "A balance before the first block: \"1000 STRK\", or \"0xTOKEN=5000 units\"."
    );

    public Command Create()
    {
        policyFile.Required = true;
        flags.Chain.Description =
            "The chain of recorded blocks, by default SN_MAIN. A Starknet node on another is refused.";
        var command = new Command("backtest", "Replay an account's history against a policy.")
        {
            address,
            files,
            policyFile,
            from,
            to,
            balance,
            chart,
            flags.Rpc,
            flags.Chain,
            flags.Json,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var account = Flags.Read(address.Name, parsed.GetRequiredValue(address), Identifiers.Address);
        var chartPath = parsed.GetValue(chart);
        if (chartPath is not null)
            CheckChartPath(chartPath);

        var test = parsed.GetValue(files) is [_, ..] paths
            ? OfFiles(parsed, account, paths)
            : await OfNodeAsync(parsed, account, cancellation);
        if (chartPath is not null)
            await File.WriteAllTextAsync(chartPath, BacktestChart.Draw(test), cancellation);
        terminal.Report(parsed.GetValue(flags.Json), ToJson(test), BacktestText.Lines(test));
    }

    private static object ToJson(Backtest test) =>
        new
        {
            test.Account,
            From = test.First,
            To = test.Last,
            Blocks = test.Blocks.Count,
            Transactions = test.Moved,
            test.Stopped,
            test.Asked,
            test.Findings,
            Limits = test.Caveats(),
        };

    // Checked first, since the blocks can take an hour to read. Requiring .svg keeps a typo from overwriting a
    // keystore.
    private static void CheckChartPath(string path)
    {
        if (!path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
            throw new CommandException("--chart: The file's name must end with .svg.");
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new CommandException($"--chart: The folder of {path} does not exist.");
    }

    private Backtest OfFiles(ParseResult parsed, Address account, string[] paths)
    {
        if (new[] { from, to, flags.Rpc }.FirstOrDefault(option => parsed.GetValue(option) is not null) is { } stray)
            throw new CommandException($"{stray.Name} is for a node. Give either that or block files.");
        var chainId = parsed.GetValue(flags.Chain) ?? ChainIds.Mainnet;
        var (policy, balances) = ReadPolicyAndBalances(parsed, chainId);
        try
        {
            return Backtest.OfFiles(chainId, account, policy, paths, balances);
        }
        catch (MissingBalanceException error)
        {
            var example = Token.Find(chainId, error.Token) is { } known
                ? $"1000 {known.Symbol}"
                : $"{error.Token}=5 units";
            throw Explain(chainId, error, $"Give the one before the first block, as in --balance \"{example}\".");
        }
    }

    private async Task<Backtest> OfNodeAsync(ParseResult parsed, Address account, CancellationToken cancellation)
    {
        using var run = await ChainRun.StartAsync(terminal, flags, parsed, cancellation);
        var (policy, balances) = ReadPolicyAndBalances(parsed, run.ChainId);
        var (first, last) = await BlockNumbers.RangeAsync(run, from, to, DefaultBlocks);
        if (last - first >= MaxBlocks)
            throw new CommandException($"The range has more than {MaxBlocks} blocks. Narrow it with --from and --to.");
        List<Cap> unknown = [.. policy.Caps.Where(cap => !balances.ContainsKey(cap.Token))];
        try
        {
            var blocks = await History.FetchAsync(
                run.Rpc,
                account,
                BlockSearch.Range(first, last),
                unknown,
                count => run.Dialog.Show($"Read {count} of {last - first + 1} blocks."),
                cancellation
            );
            return new(run.ChainId, account, policy, blocks, balances);
        }
        catch (MissingBalanceException error)
        {
            throw Explain(run.ChainId, error, "Use an archive node, or give --balance.");
        }
    }

    private static CommandException Explain(Felt chainId, MissingBalanceException error, string advice) =>
        new($"The cap on {Token.Name(chainId, error.Token)} is a share, and {error.Reason}. {advice}");

    private (Policy Policy, Dictionary<Address, Amount> Balances) ReadPolicyAndBalances(
        ParseResult parsed,
        Felt chainId
    )
    {
        var policy = PolicyFile.Read(parsed.GetRequiredValue(policyFile), chainId);
        Dictionary<Address, Amount> balances = [];
        foreach (var text in parsed.GetValue(balance) ?? [])
        {
            var (token, amount) = Flags.Read(balance.Name, text, written => ReadBalance(chainId, written));
            if (policy.CapOf(token) is null)
                throw new CommandException($"--balance: The policy has no cap on {Token.Name(chainId, token)}.");
            if (!balances.TryAdd(token, amount))
                throw new CommandException($"--balance: That of {Token.Name(chainId, token)} is given twice.");
        }

        return (policy, balances);
    }

    private static (Address Token, Amount Amount) ReadBalance(Felt chainId, string text)
    {
        var (name, amount) = text.Split('=', 2, StringSplitOptions.TrimEntries) is [var left, var right]
            ? (left, right)
            : (Quantities.Split(text).Unit, text);
        if (name == "")
            throw new FormatException($"{Wording.Quote(text)} names no token. Write it like \"1000 STRK\".");
        var token = TokenInput.Parse(chainId, name);
        return (token.Address, token.ParseAmount(amount));
    }
}
