namespace Guardian.Protocol.Accounts;

/// <summary>Up to 16 guardians, of whom any <paramref name="Quorum"/> act as one party.</summary>
/// <param name="Keys">In ascending order.</param>
public sealed record GuardianSet(int Quorum, IReadOnlyList<PublicKey> Keys)
{
    /// <summary>Takes the keys in any order.</summary>
    public static GuardianSet Of(int quorum, params IEnumerable<PublicKey> keys) => new(quorum, [.. keys.Order()]);
}
