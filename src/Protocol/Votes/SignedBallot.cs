using Guardian.Protocol.Answers;

namespace Guardian.Protocol.Votes;

/// <summary>A ballot, with whatever has been signed on it so far. This is also the form of a ballot file.</summary>
public sealed record SignedBallot(Ballot Ballot, Answer? Answer = null)
{
    /// <summary>At most 18: the owner, the recovery key and every guardian.</summary>
    public IReadOnlyList<Vote> Votes { get; init; } = [];

    /// <summary>The ballot with the user's answer.</summary>
    public static SignedBallot Answered(Ballot ballot, PrivateKey answerKey) =>
        new(ballot, Answer.Sign(ballot, answerKey));

    /// <summary>Adds a vote, in place of that key's earlier one.</summary>
    public SignedBallot With(Vote vote) => this with { Votes = [.. Votes.Where(other => other.Key != vote.Key), vote] };
}
