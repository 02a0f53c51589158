using System.Reflection;
using Xunit.Sdk;
using Xunit.v3;

namespace Guardian.Node.Tests.Releases;

/// <summary>
/// Runs a theory for each released version, and for this one, so that the code that records a release is kept working.
/// </summary>
internal sealed class OnEveryVersionAttribute : DataAttribute
{
    public override ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(
        MethodInfo testMethod,
        DisposalTracker disposalTracker
    ) => new([.. Release.Released.Union([Release.ThisVersion]).Select(version => new TheoryDataRow<string>(version))]);

    public override bool SupportsDiscoveryEnumeration() => true;
}
