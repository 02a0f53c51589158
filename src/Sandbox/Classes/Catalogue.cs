namespace Guardian.Sandbox.Classes;

/// <summary>The classes whose CASM the sandbox has. Which of them are declared is part of the chain's state.</summary>
internal sealed class Catalogue(IEnumerable<ContractArtifact> added)
{
    // A search hashes each class that it passes, so those that every chain starts with come first.
    private readonly ContractArtifact[] classes =
    [
        .. new[] { Token, Account, Deployer }.Union(ContractArtifact.BuiltIn),
        .. added,
    ];

    public static ContractArtifact Token { get; } = Named("token");

    public static ContractArtifact Account { get; } = Named("simple_account");

    public static ContractArtifact Deployer { get; } = Named("deployer");

    public ContractArtifact this[Felt classHash] =>
        Array.Find(classes, known => known.Sierra.Hash == classHash)
        ?? throw new UnsupportedException(
            $"the class {classHash}: it cannot compile Sierra, and has the CASM of these only: "
                + string.Join(", ", classes.Select(known => known.Name))
        );

    private static ContractArtifact Named(string name) => ContractArtifact.BuiltIn.Single(known => known.Name == name);
}
