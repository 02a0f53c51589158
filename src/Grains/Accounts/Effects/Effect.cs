using Guardian.Protocol.Accounts;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Something that a record needs done. Each is safe to repeat, and is tried until the record stops needing it.
/// </summary>
internal abstract record Effect
{
    public sealed record RequestVote(Felt Motion, PublicKey Guardian) : Effect;

    public sealed record Forward(Felt Ballot, PublicKey Guardian) : Effect;

    public sealed record Relay(Felt Motion) : Effect;

    public sealed record Revoke(Address Token, Address Spender) : Effect;

    public sealed record Complete(Party Party, Felt Proposal) : Effect;

    /// <summary>Hands the feed every event that waits, of which this is the first.</summary>
    public sealed record AppendToFeed(string First) : Effect;

    public sealed record Erase : Effect;

    /// <param name="Failures">Makes each retry a new effect, whose pause is the record's to set.</param>
    public sealed record Publish(string Notice, int Failures) : Effect;
}
