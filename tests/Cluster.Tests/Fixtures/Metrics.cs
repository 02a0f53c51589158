using System.Globalization;
using System.Net;

namespace Guardian.Cluster.Tests.Fixtures;

/// <summary>What Prometheus would read from a silo.</summary>
internal sealed class Metrics(string text)
{
    /// <summary>Null when there is no such series.</summary>
    /// <param name="series">Its name, and its labels in the order of their names.</param>
    public double? this[string series] =>
        Lines.FirstOrDefault(line => line.StartsWith($"{series} ", StringComparison.Ordinal)) is { } found
            ? double.Parse(found[series.Length..].Trim().Split(' ')[0], CultureInfo.InvariantCulture)
            : null;

    public IEnumerable<string> Names => Lines.Select(line => line.Split('{', ' ')[0]).Distinct();

    private IEnumerable<string> Lines => text.Replace("{}", "").Split('\n').Where(line => line is [not '#', ..]);

    public static async Task<Metrics> ScrapeAsync(IPEndPoint monitoring) =>
        new(await Pod.Http.GetStringAsync($"http://{monitoring}/metrics"));

    public static Task UntilAsync(IPEndPoint monitoring, string series, Func<double, bool> holds) =>
        Patience.UntilAsync(series, async () => (await ScrapeAsync(monitoring))[series] is { } value && holds(value));
}
