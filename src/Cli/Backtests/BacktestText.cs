using System.Globalization;
using Guardian.Protocol.Backtests;
using Guardian.Protocol.Words;
using Guardian.Starknet;

namespace Guardian.Cli.Backtests;

/// <summary>A backtest for the terminal: a table of what the policy would have done, and bars.</summary>
internal static class BacktestText
{
    private const int MaxBars = 24,
        CapColumn = 24,
        BarWidth = 36;

    public static IEnumerable<string> Lines(Backtest test) =>
        [
            $"Account {test.Account}",
            $"{Wording.Count(test.Blocks.Count, "block")} from {test.First} to {test.Last}, "
                + $"{Wording.Of(test.Blocks[0].Time)} to {Wording.Of(test.Blocks[^1].Time)}",
            test.Findings.Count == 0 ? "No token left this account in these blocks, fees aside." : test.Summary,
            .. Table(test),
            .. test.Guarded.SelectMany(findings => Bars(test, findings.Key, [.. findings])),
            "",
            "What the replay cannot know:",
            .. test.Caveats().Select(limit => $"- {limit}"),
        ];

    public static string FormatTime(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    public static string Verdict(Finding finding)
    {
        var stopped = finding.Stopped switch
        {
            StopReason.OverCap when finding.Asked == AlertReason.OverCap => "stopped: over the cap",
            StopReason.OverCap => "stopped: its transaction is over a cap",
            StopReason.Unlisted when finding.Cap is null => "stopped: the token has no cap",
            StopReason.Unlisted => "stopped: its transaction moves a token with no cap",
            StopReason.FeeBudget => "stopped: over the fee budget",
            StopReason.ApprovalStopped => "stopped: so was its approval",
            StopReason.CallNotListed => $"stopped: the policy does not allow {finding.Call}",
            StopReason.OverTotal => "stopped: over the total",
            StopReason.AllowanceEnded => "stopped: a later pull needs a lasting allowance",
            _ => "allowed",
        };
        return stopped
            + finding.Asked switch
            {
                AlertReason.OverCap => "; asked",
                AlertReason.NearCap => "; asked: near the cap",
                AlertReason.NearTotal => "; asked: near the total",
                AlertReason.SlowDrain => "; asked: slow drain",
                AlertReason.NearFeeBudget => "; asked: near the fee budget",
                _ => "",
            };
    }

    /// <summary>How full the window is, where 1 is the cap.</summary>
    public static double FractionOfCap(Finding finding) =>
        finding.Window is { IsZero: false } window
            ? (double)window.ToBigInteger() / (double)(finding.Cap ?? Amount.Zero).ToBigInteger()
            : 0;

    private static IEnumerable<string> Table(Backtest test)
    {
        List<string[]> rows =
        [
            .. test
                .Findings.Where(f => f.Stopped is not null || f.Asked is not null)
                .Select(f =>
                    new[]
                    {
                        FormatTime(f.Time),
                        $"{f.Block}",
                        Wording.Short(f.Transaction),
                        test.NameOf(f.Token),
                        Cell(f, f.Outflow),
                        Cell(f, f.Cap is null ? null : f.Counted),
                        Cell(f, f.Window),
                        Cell(f, f.Cap),
                        Verdict(f),
                    }
                ),
        ];
        if (rows.Count == 0)
            return [];
        rows.Insert(0, ["Time (UTC)", "Block", "Transaction", "Token", "Sent", "Counted", "Window", "Cap", "Result"]);
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return ["", .. rows.Select(row => string.Join("  ", row.Select(Pad)).TrimEnd())];

        string Pad(string cell, int column) =>
            column is 1 or (>= 4 and <= 7) ? cell.PadLeft(widths[column]) : cell.PadRight(widths[column]);

        string Cell(Finding finding, Amount? amount) =>
            amount is { } some ? test.Brief(finding.Token, some).Split(' ')[0] : "-";
    }

    // A long history is cut into groups of transactions, and each bar shows its group's highest use of the cap.
    private static IEnumerable<string> Bars(Backtest test, Address token, Finding[] findings)
    {
        var run = (findings.Length + MaxBars - 1) / MaxBars;
        yield return "";
        yield return $"{test.NameOf(token)} in the window, against the cap (|). █ allowed, ░ stopped."
            + (run > 1 ? $" Each bar is the highest of {run} transactions." : "");
        foreach (var finding in findings.Chunk(run).Select(chunk => chunk.MaxBy(FractionOfCap)!))
        {
            var length = (int)Math.Ceiling(Math.Min(BarWidth, FractionOfCap(finding) * CapColumn));
            var fill = finding.Stopped is null ? '█' : '░';
            var bar = new string(fill, length).PadRight(BarWidth).Insert(CapColumn, "|");
            yield return $"{FormatTime(finding.Time)}  {bar}  {test.Brief(token, finding.Window!.Value)} of "
                + test.Brief(token, finding.Cap!.Value);
        }
    }
}
