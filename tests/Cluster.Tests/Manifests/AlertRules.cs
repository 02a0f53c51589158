using System.Text.RegularExpressions;

namespace Guardian.Cluster.Tests.Manifests;

internal static class AlertRules
{
    private static readonly string Text = File.ReadAllText(
        Path.Combine(Prerequisites.Repository, "deploy/k8s/components/monitoring/alerts.yaml")
    );

    public static IEnumerable<string> Names => All(@"alert: (\w+)");

    public static IEnumerable<string> Metrics => All(@"[( ]((?:guardian|http)_\w+)");

    /// <summary>The health checks that they name.</summary>
    public static IEnumerable<string> Checks => All("check=\"(\\w+)\"");

    private static IEnumerable<string> All(string pattern) =>
        Regex.Matches(Text, pattern).Select(match => match.Groups[1].Value).Distinct();
}
