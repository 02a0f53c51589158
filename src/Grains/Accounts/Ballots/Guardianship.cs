using System.Collections.Immutable;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>An account's dealings with its guardians. It stays empty for a kind of account that has none.</summary>
internal sealed record Guardianship
{
    /// <summary>At a guardian's node, its position among the account's guardians. Null at the wallet's node.</summary>
    public int? StandbyRank { get; init; }

    /// <summary>The hashes of ballots that the user is known to want. A proposal's id is such a hash.</summary>
    public ImmutableList<Felt> Endorsed { get; init; } = [];

    public ImmutableList<Motion> Motions { get; init; } = [];

    public ImmutableList<Escape> Escapes { get; init; } = [];

    public ImmutableList<Forward> Forwards { get; init; } = [];

    public ImmutableList<Backup> Backups { get; init; } = [];

    /// <summary>When the user was last asked to answer for an automatic lock.</summary>
    public DateTimeOffset? LockAnswerRequestedAt { get; init; }

    public bool IsIdle => Escapes.IsEmpty && Forwards.IsEmpty && !Motions.Any(motion => motion.IsUnsettled());
}

/// <summary>A pending escape, kept until the user has been told how it ended.</summary>
internal sealed record Escape(Felt Id, Party Party, PublicKey NewKey, DateTimeOffset ReadyAt, bool Warned = false);

/// <summary>A ballot that the user endorsed, and the guardians that have not received it yet.</summary>
internal sealed record Forward(Felt Hash, SignedBallot Endorsed, ImmutableList<PublicKey> Pending)
{
    /// <summary>The latest of each guardian that has failed.</summary>
    public ImmutableList<ForwardFailure> Failures { get; init; } = [];
}

internal sealed record ForwardFailure(PublicKey Guardian, string Reason);

/// <summary>A motion for a lock that this node's guardian voted for, at another node's request.</summary>
/// <param name="From">Until then it is left to the node that asked.</param>
/// <param name="Answered">Whether the user asked for it, so that it needs no cause.</param>
internal sealed record Backup(Felt Motion, DateTimeOffset From, bool Answered, bool Started = false);

internal static class GuardianshipUpdates
{
    public static AccountRecord WithMotions(this AccountRecord record, ImmutableList<Motion> motions) =>
        record with
        {
            Guardianship = record.Guardianship with { Motions = motions },
        };

    public static AccountRecord WithEscapes(this AccountRecord record, ImmutableList<Escape> escapes) =>
        record with
        {
            Guardianship = record.Guardianship with { Escapes = escapes },
        };

    public static AccountRecord WithForwards(this AccountRecord record, ImmutableList<Forward> forwards) =>
        record with
        {
            Guardianship = record.Guardianship with { Forwards = forwards },
        };

    public static AccountRecord WithStandbyRank(this AccountRecord record, int? rank) =>
        record with
        {
            Guardianship = record.Guardianship with { StandbyRank = rank },
        };
}
