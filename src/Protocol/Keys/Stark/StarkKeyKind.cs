using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Keys.Stark;

/// <summary>
/// A key on the Stark curve. The owner key, the recovery key and answer keys are always of this kind.
/// </summary>
internal sealed class StarkKeyKind : IKeyKind
{
    public static StarkKeyKind Instance { get; } = new();

    public string Prefix => "";

    public bool Owns(PublicKey key) => true;

    public bool IsValid(PublicKey key) => key is { IsZero: false, IsOnCurve: true };

    public PublicKey Parse(string text) =>
        PublicKey.Parse(text) is var key && IsValid(key)
            ? key
            : throw new FormatException($"{Wording.Quote(text)} is no Stark public key. Check it for a typo.");

    public string Format(PublicKey key) => key.ToString();

    public bool Verify(Vote vote, Felt ballotHash) => vote.Key.Verify(ballotHash, vote.Signature);

    public VoteSubmission Submit(Vote vote, Ballot ballot) => new(vote.Signature);
}
