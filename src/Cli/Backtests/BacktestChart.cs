using System.Xml.Linq;
using Guardian.Protocol.Backtests;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Words;
using Guardian.Starknet;

namespace Guardian.Cli.Backtests;

/// <summary>A backtest as SVG: for each guarded token, the window at each transaction against the cap.</summary>
internal static class BacktestChart
{
    private const int Width = 960,
        Left = 150,
        Right = 930,
        Header = 104,
        Panel = 290,
        Plot = 210,
        Ticks = 3;
    private const string Allowed = "#2b6cb0",
        Stopped = "#c53030",
        Asked = "#b7791f";
    private const string Ink = "#1a202c",
        Faint = "#596475";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static string Draw(Backtest test)
    {
        var tokens = test.Guarded.ToList();
        var height = Header + Math.Max(40, tokens.Count * Panel);
        var chart = Shape(
            "svg",
            ("viewBox", $"0 0 {Width} {height}"),
            ("width", Width),
            ("height", height),
            ("role", "img"),
            ("font-family", "sans-serif"),
            ("font-size", 13)
        );
        chart.Add(
            new XElement(Svg + "title", $"Outflow against the cap. {test.Summary}"),
            Shape("rect", ("width", Width), ("height", height), ("fill", "white")),
            Heading(30, test.Summary),
            Text(
                24,
                52,
                $"Account {Wording.Short(test.Account)}, blocks {test.First} to {test.Last}. Each bar is what "
                    + $"counts in the window of {Wording.Of(test.Policy.Window)} with that transaction."
            ),
            Text(24, 80, "■ allowed", Allowed),
            Text(114, 80, "■ stopped", Stopped),
            Text(208, 80, "● asked", Asked),
            Text(286, 80, "— cap", Ink),
            Text(350, 80, $"- - alert at {Wording.Percent(test.Policy.AlertShare)}"),
            Text(484, 80, "▲ off the scale"),
            Text(Right, 80, "Times are UTC", anchor: "end"),
            tokens.Count == 0 ? Text(24, Header + 14, "No guarded token left the account in these blocks.") : null,
            tokens.Select((findings, i) => DrawToken(test, findings.Key, [.. findings], Header + i * Panel))
        );
        return chart + "\n";
    }

    private static IEnumerable<XElement> DrawToken(Backtest test, Address token, Finding[] findings, int top)
    {
        // An unlimited approval would flatten all else, so the scale ends at twice the cap.
        var highestCap = findings.Max(finding => finding.Cap!.Value);
        var unit = highestCap.IsZero
            ? Amount.Max(1u, Amount.Min(Cap.MaxAmount, findings.Max(finding => finding.Window!.Value)))
            : highestCap;
        unit = RoundUp(unit);
        var halves = findings.Any(finding => finding.Window > unit * 3u / 2u) ? 4u : 3u;
        var ceiling = unit * halves / 2u;
        var floor = top + 40 + Plot;
        var (start, span) = (test.Blocks[0].Time, test.Blocks[^1].Time - test.Blocks[0].Time);

        yield return Heading(top + 14, test.NameOf(token));
        for (var half = 0u; half <= halves; half++)
        {
            var level = unit * half / 2u;
            yield return Shape("path", ("d", $"M{Left} {Y(level)}H{Right}"), ("stroke", "#e2e8f0"));
            yield return Text(Left - 8, Y(level) + 4, test.Brief(token, level), anchor: "end");
        }

        for (var tick = 0; tick <= (span < TimeSpan.FromMinutes(Ticks) ? 0 : Ticks); tick++)
        {
            var time = start + span * tick / Ticks;
            var anchor = tick switch
            {
                0 => "start",
                Ticks => "end",
                _ => "middle",
            };
            yield return Shape("path", ("d", $"M{X(time)} {floor}v5"), ("stroke", Faint));
            yield return Text(X(time), floor + 20, BacktestText.FormatTime(time), anchor: anchor);
        }

        // The tallest come first, so that those of the same moment show in front of them.
        foreach (var finding in findings.OrderByDescending(finding => finding.Window))
        {
            var (x, y) = (X(finding.Time), Y(finding.Window!.Value));
            var colour = finding.Stopped is null ? Allowed : Stopped;
            var bar = Shape(
                "rect",
                ("x", x - 4),
                ("y", y),
                ("width", 8),
                ("height", floor - y),
                ("fill", colour),
                ("stroke", "white"),
                ("stroke-width", 0.5)
            );
            bar.Add(
                new XElement(
                    Svg + "title",
                    $"Block {finding.Block}: {test.Brief(token, finding.Window.Value)}, "
                        + BacktestText.Verdict(finding)
                )
            );
            yield return bar;
            if (finding.Window > ceiling)
                yield return Text(x, y - 2, "▲", colour, "middle");
        }

        yield return Steps(cap => cap, Ink, "none");
        yield return Steps(cap => cap * (uint)test.Policy.AlertShare / (uint)Cap.Whole, Faint, "5 4");
        foreach (var finding in findings.Where(finding => finding.Asked is not null))
        {
            var y = Y(finding.Window!.Value) - (finding.Window > ceiling ? 20 : 8);
            yield return Shape("circle", ("cx", X(finding.Time)), ("cy", y), ("r", 5), ("fill", Asked));
        }

        int X(DateTimeOffset time) =>
            Left + 12 + (int)((Right - Left - 24) * (span == TimeSpan.Zero ? 0 : (time - start) / span));

        int Y(Amount amount) => floor - (int)(Amount.Min(amount, ceiling) * (uint)Plot / ceiling).Low;

        XElement Steps(Func<Amount, Amount> level, string colour, string dashes) =>
            Shape(
                "path",
                (
                    "d",
                    $"M{Left} {Y(level(findings[0].Cap!.Value))}"
                        + string.Concat(findings.Select(f => $"H{X(f.Time)}V{Y(level(f.Cap!.Value))}"))
                        + $"H{Right}"
                ),
                ("fill", "none"),
                ("stroke", colour),
                ("stroke-width", 1.5),
                ("stroke-dasharray", dashes)
            );
    }

    /// <summary>To two significant digits, since a share gives a cap such as 99.9995.</summary>
    private static Amount RoundUp(Amount amount)
    {
        var step = Amount.Parse("1".PadRight(Math.Max(1, amount.ToString().Length - 1), '0'));
        return (amount + step - 1u) / step * step;
    }

    private static XElement Heading(int y, string words)
    {
        var text = Text(24, y, words, Ink);
        text.Add(new XAttribute("font-size", 16), new XAttribute("font-weight", "bold"));
        return text;
    }

    private static XElement Text(int x, int y, string words, string colour = Faint, string anchor = "start")
    {
        var text = Shape("text", ("x", x), ("y", y), ("fill", colour), ("text-anchor", anchor));
        text.Add(words);
        return text;
    }

    private static XElement Shape(string name, params (string Name, object Value)[] attributes) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));
}
