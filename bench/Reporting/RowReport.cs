namespace Guardian.Bench.Reporting;

/// <summary>What one row found. It is filled as the row runs, so a failure keeps what came before it.</summary>
internal sealed class RowReport(string row, string title)
{
    public string Row => row;

    public string Title => title;

    public List<Figure> Figures { get; } = [];

    /// <summary>What was not measured because something is not installed.</summary>
    public List<string> Absent { get; } = [];

    /// <summary>Why the row stopped early.</summary>
    public string? Failure { get; set; }

    public double Seconds { get; set; }

    public void Add(params IEnumerable<Figure> figures) => Figures.AddRange(figures);
}
