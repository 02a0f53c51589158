using Guardian.Protocol.Keys.Stark;
using Guardian.Protocol.Votes;

namespace Guardian.Protocol.Keys;

/// <summary>Hands a guardian's key, its text or its vote to the kind that it belongs to.</summary>
/// <param name="prefixed">Every kind but the Stark key, which has no prefix and gets whatever these do not own.</param>
internal sealed class KeyKinds(IReadOnlyList<IKeyKind> prefixed)
{
    private readonly IKeyKind[] kinds = [.. prefixed, StarkKeyKind.Instance];

    /// <summary>The kinds that this version supports.</summary>
    public static KeyKinds Known { get; } = new([]);

    /// <exception cref="FormatException">The text is not a valid key of any kind.</exception>
    public PublicKey Parse(string text)
    {
        var kind = kinds.First(kind => text.StartsWith(kind.Prefix, StringComparison.OrdinalIgnoreCase));
        return kind.Parse(text[kind.Prefix.Length..]);
    }

    /// <summary>The key as people are shown it, and as <see cref="Parse"/> reads it.</summary>
    public string Format(PublicKey key)
    {
        var kind = KindOf(key);
        return kind.Prefix + kind.Format(key);
    }

    public bool IsValid(PublicKey key) => KindOf(key).IsValid(key);

    public bool Verify(Vote vote, Felt ballotHash) => KindOf(vote.Key).Verify(vote, ballotHash);

    /// <summary>The votes as the contract reads them, in ascending order of key, and the calls that go first.</summary>
    public (IReadOnlyList<Call> Approvals, IReadOnlyList<Vote> Votes) Submit(Ballot ballot, IEnumerable<Vote> votes)
    {
        var submitted = votes
            .OrderBy(vote => vote.Key)
            .Select(vote => (vote.Key, Submission: KindOf(vote.Key).Submit(vote, ballot)))
            .ToList();
        return (
            [.. submitted.Select(each => each.Submission.Approval).OfType<Call>()],
            [.. submitted.Select(each => new Vote(each.Key, each.Submission.Signature))]
        );
    }

    private IKeyKind KindOf(PublicKey key) => kinds.First(kind => kind.Owns(key));
}
