using System.Text.Json.Serialization;
using Guardian.Protocol.Votes;

namespace Guardian.Protocol.Network;

/// <summary>A ballot on its way: through the guardians' votes to the chain.</summary>
/// <param name="Hash">The ballot's hash, which identifies the motion.</param>
/// <param name="Signed">Holds only votes that have been checked.</param>
public sealed record Motion(Felt Hash, SignedBallot Signed, MotionStage Stage, DateTimeOffset StartedAt)
{
    /// <summary>Whether the cluster started it by itself, to lock a thief out.</summary>
    public bool Automatic { get; init; }

    /// <summary>When the first vote or abstention came.</summary>
    public DateTimeOffset? FirstReplyAt { get; init; }

    /// <summary>The latest reply of each guardian that has not voted.</summary>
    public IReadOnlyList<Abstention> Abstentions { get; init; } = [];

    public Felt? Transaction { get; init; }

    /// <summary>Its block, once the follower has read it.</summary>
    public ulong? Block { get; init; }

    public string? Failure { get; init; }

    /// <summary>Why the last attempt to send it did not reach the chain. It is being tried again.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Obstacle { get; init; }

    /// <summary>True for an automatic lock that guardians saw no cause for, so that it needs the user's answer.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool AwaitsAnswer { get; init; }

    /// <summary>
    /// Only in a reply: why an enrolled user may not be reached, or a guardian not be on standby; or that old
    /// allowances may outlast the first list of calls.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Warnings { get; init; }

    public bool IsFinished => Stage is MotionStage.Done or MotionStage.Failed;
}

public enum MotionStage
{
    Voting,

    /// <summary>There are votes enough, and the transaction is being sent.</summary>
    Relaying,

    Done,

    Failed,
}

/// <summary>Why a guardian has not voted.</summary>
/// <param name="Reason">In the guardian's own words, at most 200 characters.</param>
public sealed record Abstention(PublicKey Guardian, AbstentionKind Kind, string Reason);

public enum AbstentionKind
{
    /// <summary>It votes once the user has answered, with an answer key or on its page.</summary>
    NeedsAnswer,

    Refused,

    Unreachable,

    /// <summary>This cluster has no address for it, so its vote must be submitted by hand.</summary>
    VotesByHand,
}
