namespace Guardian.Bench.Reporting;

internal static class Samples
{
    public static double Median(this IEnumerable<double> samples) => samples.Percentile(50);

    /// <summary>The nearest-rank percentile.</summary>
    public static double Percentile(this IEnumerable<double> samples, int percent)
    {
        var sorted = samples.Order().ToList();
        return sorted[(sorted.Count * percent + 99) / 100 - 1];
    }
}
