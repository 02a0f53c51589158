using Guardian.Protocol.Words;

namespace Guardian.Grains.Notices;

/// <summary>What a node's settings add to its pages and messages.</summary>
/// <param name="Explorer">A block explorer with a /tx/HASH page; null for none.</param>
internal sealed record Display(IReadOnlyDictionary<PublicKey, string> GuardianNames, Uri? Explorer)
{
    public static Display Plain { get; } = new(new Dictionary<PublicKey, string>(), null);

    /// <summary>"the guardian Acme", or its key where this node has no name for it.</summary>
    public string NameOf(PublicKey guardian) =>
        $"the guardian {GuardianNames.GetValueOrDefault(guardian) ?? Wording.Short(guardian)}";

    public Uri? LinkTo(Felt transaction) =>
        Explorer is null || transaction.IsZero ? null : new(Explorer, $"tx/{transaction}");
}
