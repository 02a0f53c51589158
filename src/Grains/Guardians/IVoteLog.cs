using Guardian.Protocol.Votes;

namespace Guardian.Grains.Guardians;

/// <summary>Every vote and refusal of this node's guardians.</summary>
internal interface IVoteLog
{
    /// <summary>Records a decision once, however often it is repeated.</summary>
    Task RecordAsync(Decision decision);

    Task<bool> HasVotedAsync(PublicKey guardian, Felt ballotHash);
}

internal sealed record Decision(
    PublicKey Guardian,
    Felt Hash,
    Ballot Ballot,
    bool Voted,
    string Reason,
    DateTimeOffset At
);
