using System.Diagnostics;
using Guardian.Bench.Reporting;

namespace Guardian.Bench;

/// <summary>One line of the table in docs/operators/performance.md.</summary>
internal sealed record Benchmark(string Name, string Title, Func<BenchmarkReport, CancellationToken, Task> MeasureAsync)
{
    private const int MostMinutes = 5;

    /// <summary>A benchmark that cannot run says why in its report, and the others still run.</summary>
    public async Task<BenchmarkReport> RunAsync(CancellationToken cancellation)
    {
        var (report, started) = (new BenchmarkReport(Name, Title), Stopwatch.GetTimestamp());
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(TimeSpan.FromMinutes(MostMinutes));
        try
        {
            await MeasureAsync(report, patience.Token);
        }
        catch (MissingPrerequisiteException absent)
        {
            report.Absent.Add(absent.Message);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            report.Failure =
                patience.IsCancellationRequested ? $"It had not ended after {MostMinutes} minutes."
                : error is BenchException ? error.Message
                : error.ToString();
        }

        report.Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return report;
    }
}
