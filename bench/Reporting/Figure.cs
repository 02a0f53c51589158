namespace Guardian.Bench.Reporting;

/// <summary>One measured number, with what it is set against in the same run and what it should be.</summary>
internal sealed record Figure(string Name, double Value, string Unit)
{
    /// <summary>In the same unit.</summary>
    public Baseline? Baseline { get; init; }

    public double? Ratio => Value / Baseline?.Value;

    /// <summary>A bound on the ratio where there is a baseline, and else on the value.</summary>
    public Target? Target { get; init; }

    public bool? Met => Target?.IsMetBy(Ratio ?? Value);

    public Figure Against(string name, double value, Target? target = null) =>
        this with
        {
            Baseline = new(name, value),
            Target = target,
        };
}

internal sealed record Baseline(string Name, double Value);

internal sealed record Target(string Relation, double Bound)
{
    public static Target AtMost(double bound) => new("<=", bound);

    public static Target Below(double bound) => new("<", bound);

    public static Target AtLeast(double bound) => new(">=", bound);

    public static Target Above(double bound) => new(">", bound);

    public bool IsMetBy(double value) =>
        Relation switch
        {
            "<=" => value <= Bound,
            "<" => value < Bound,
            ">=" => value >= Bound,
            _ => value > Bound,
        };
}
