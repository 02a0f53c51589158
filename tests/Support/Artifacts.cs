using Guardian.Sandbox;

namespace Guardian.Support;

/// <summary>The built contracts, with those that only tests use. Each is parsed once in a test run.</summary>
internal static class Artifacts
{
    public static IReadOnlyList<ContractArtifact> Fixtures { get; } =
        ContractArtifact.ReadFolder(Path.Combine(Prerequisites.Repository, "contracts", "artifacts", "fixtures"));

    public static IReadOnlyList<ContractArtifact> All { get; } = [.. ContractArtifact.BuiltIn, .. Fixtures];

    /// <summary>A contract by its module's name, such as "token" or "probe".</summary>
    public static ContractArtifact Named(string name) =>
        All.SingleOrDefault(artifact => artifact.Name == name)
        ?? throw new ArgumentException(
            $"No artifact is named {name}. Run: node contracts/build.mjs {name}",
            nameof(name)
        );
}
