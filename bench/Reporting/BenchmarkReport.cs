namespace Guardian.Bench.Reporting;

/// <summary>
/// What one benchmark found. It is filled as the benchmark runs, so a failure keeps what came before it.
/// </summary>
internal sealed class BenchmarkReport(string row, string title)
{
    public string Row => row;

    public string Title => title;

    public List<Figure> Figures { get; } = [];

    /// <summary>What was not measured because something is not installed.</summary>
    public List<string> Absent { get; } = [];

    /// <summary>Why the benchmark stopped early.</summary>
    public string? Failure { get; set; }

    public double Seconds { get; set; }

    public void Add(params IEnumerable<Figure> figures) => Figures.AddRange(figures);
}
