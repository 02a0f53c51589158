using System.Diagnostics;
using Guardian.Bench.Reporting;

namespace Guardian.Bench;

/// <summary>One line of the table in docs/performance.md.</summary>
internal sealed record Row(string Name, string Title, Func<RowReport, CancellationToken, Task> MeasureAsync)
{
    /// <summary>A row that cannot run says why in its report, and the others still run.</summary>
    public async Task<RowReport> RunAsync(CancellationToken cancellation)
    {
        var (report, started) = (new RowReport(Name, Title), Stopwatch.GetTimestamp());
        try
        {
            await MeasureAsync(report, cancellation);
        }
        catch (AbsentException absent)
        {
            report.Absent.Add(absent.Message);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            report.Failure = error is BenchException ? error.Message : error.ToString();
        }

        report.Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return report;
    }
}
