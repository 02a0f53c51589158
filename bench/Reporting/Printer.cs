using System.Text.Encodings.Web;
using System.Text.Json;

namespace Guardian.Bench.Reporting;

internal static class Printer
{
    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        WriteIndented = true,
    };

    public static void PrintJson<T>(T value) => Console.WriteLine(JsonSerializer.Serialize(value, Format));

    public static void PrintHeading() => PrintLine("", "Figure", "", "Baseline", "", "Ratio", "Target");

    public static void Print(BenchmarkReport report)
    {
        Console.WriteLine($"\n{report.Row}: {report.Title} ({report.Seconds:F0} s)");
        foreach (var figure in report.Figures)
        {
            PrintLine(
                figure.Name,
                Number(figure.Value),
                figure.Unit,
                Number(figure.Baseline?.Value),
                figure.Baseline?.Name ?? "",
                Number(figure.Ratio),
                figure.Target is var (relation, bound)
                    ? $"{relation} {bound} {(figure.Met == true ? "met" : "MISSED")}"
                    : ""
            );
        }

        foreach (var absent in report.Absent)
            Console.WriteLine($"  Not measured: {absent}");
        if (report.Failure is { } failure)
            Console.WriteLine($"  FAILED: {failure}");
    }

    private static void PrintLine(
        string name,
        string value,
        string unit,
        string baseline,
        string against,
        string ratio,
        string target
    ) =>
        Console.WriteLine(
            $"  {name, -42}{value, 10} {unit, -7}{baseline, 10} {against, -22}{ratio, 7}  {target}".TrimEnd()
        );

    private static string Number(double? value) =>
        value switch
        {
            null => "",
            0 or >= 100 => $"{value:N0}",
            >= 10 => $"{value:F1}",
            >= 0.1 => $"{value:F2}",
            _ => $"{value:F3}",
        };
}
