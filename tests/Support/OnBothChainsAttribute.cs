using System.Reflection;
using Xunit;
using Xunit.Sdk;
using Xunit.v3;

namespace Guardian.Support;

/// <summary>
/// Runs a theory once on each chain. Its first parameter is the <see cref="ChainKind"/>, and any arguments here follow.
/// Each run has the trait Chain, so <c>--filter-not-trait Chain=Devnet</c> leaves out the slow ones.
/// </summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class OnBothChainsAttribute(params object?[] arguments) : DataAttribute
{
    public IReadOnlyList<object?> Arguments => arguments;

    public override ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(
        MethodInfo testMethod,
        DisposalTracker disposalTracker
    ) => new([.. Enum.GetValues<ChainKind>().Select(Row)]);

    public override bool SupportsDiscoveryEnumeration() => true;

    private TheoryDataRow Row(ChainKind kind) =>
        new TheoryDataRow([kind, .. arguments]).WithTrait("Chain", kind.ToString());
}
