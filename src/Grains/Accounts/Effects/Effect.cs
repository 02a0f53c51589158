using Guardian.Protocol.Accounts;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Work that a record needs done outside the grain. Each is safe to repeat, and is retried until the record no longer
/// needs it.
/// </summary>
internal abstract record Effect
{
    public sealed record RequestVote(Felt Motion, PublicKey Guardian) : Effect;

    public sealed record Forward(Felt Ballot, PublicKey Guardian) : Effect;

    public sealed record Relay(Felt Motion) : Effect;

    public sealed record Revoke(Address Token, Address Spender) : Effect;

    public sealed record Complete(Party Party, Felt Proposal) : Effect;

    /// <summary>Appends every queued event to the feed. The first one's key identifies the batch.</summary>
    public sealed record AppendToFeed(string First) : Effect;

    public sealed record Erase : Effect;

    /// <param name="Failures">Makes each retry a new effect, whose pause is the record's to set.</param>
    public sealed record Publish(string Notice, int Failures) : Effect;
}
