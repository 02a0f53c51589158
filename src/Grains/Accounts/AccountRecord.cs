using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Guardian.Grains.Feeds;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>All that a node keeps of one account. It is saved in one write, outbox included.</summary>
/// <param name="Chain">The latest reading, which may be ahead of the blocks taken in.</param>
/// <param name="Followed">How far blocks have been taken in.</param>
internal sealed record AccountRecord(AccountState Chain, ulong ChainBlock, Progress Followed)
{
    public ImmutableList<Headroom> Headrooms { get; init; } = [];

    /// <summary>The time of the last real reading, when plain payments have been added to it since.</summary>
    [JsonPropertyName("reckoned_from")]
    public DateTimeOffset? EstimatedSince { get; init; }

    /// <summary>The user's word on where to be reached, kept whole for guardians who join later.</summary>
    public SignedBallot? Enrolment { get; init; }

    /// <summary>The backend whose account it is.</summary>
    public string? Tenant { get; init; }

    /// <summary>Enrolments that wait for the user's proof.</summary>
    [JsonPropertyName("claims")]
    public ImmutableList<PendingEnrolment> PendingEnrolments { get; init; } = [];

    /// <summary>At a guardian's node, its place among the guardians. Null at the wallet's.</summary>
    public int? StandbyRank { get; init; }

    /// <summary>An account of any class, whose policy only this record holds.</summary>
    public bool WatchOnly { get; init; }

    /// <summary>Whether a watch-only enrolment could not search all of the window before it.</summary>
    [JsonPropertyName("window_is_partial")]
    public bool HistoryIsPartial { get; init; }

    public Ledger Ledger { get; init; } = new();

    public Incident? Incident { get; init; }

    /// <summary>Nothing up to this block raises an incident, but for a pending proposal.</summary>
    public ulong ConfirmedThrough { get; init; }

    /// <summary>As much of that as rests on the user's word, and so outlasts a reorg of later blocks.</summary>
    public ulong UserConfirmedThrough { get; init; }

    /// <summary>The hashes of ballots that are known to be the user's wish. A proposal's id is one.</summary>
    public ImmutableList<Felt> Endorsed { get; init; } = [];

    public ImmutableList<Motion> Motions { get; init; } = [];

    public ImmutableList<Escape> Escapes { get; init; } = [];

    public Outbox Mail { get; init; } = new();

    /// <summary>What the user has said and some guardians have not yet heard.</summary>
    [JsonPropertyName("shares")]
    public ImmutableList<Forward> Forwards { get; init; } = [];

    /// <summary>Events that their feed has yet to store.</summary>
    [JsonPropertyName("announcements")]
    public ImmutableList<Announcement> FeedQueue { get; init; } = [];

    /// <summary>Neither a backend nor a guardian of this node has a part in it, so it is about to be erased.</summary>
    public bool IsAbandoned => Tenant is null && StandbyRank is null && PendingEnrolments.IsEmpty;

    public SetContact? Contact => Enrolment?.Ballot.Action as SetContact;

    /// <summary>Empty unless an incident is open or denied.</summary>
    [JsonIgnore]
    public IReadOnlyList<Cause> Causes =>
        Incident is { Stage: IncidentStage.Open or IncidentStage.Denied } ? Incident.Causes : [];

    /// <summary>An idle account holds no reminder.</summary>
    public bool IsIdle =>
        (Causes.Count == 0 || (WatchOnly && Incident!.Stage == IncidentStage.Denied))
        && Ledger.PreConfirmed.IsEmpty
        && Chain.Proposals.Count == 0
        && Escapes.IsEmpty
        && Forwards.IsEmpty
        && FeedQueue.IsEmpty
        && !IsAbandoned
        && Mail.Notices.IsEmpty
        && !Motions.Any(motion => motion.IsUnsettled());
}

/// <summary>The last block taken in, and the epoch and signer at its end.</summary>
internal sealed record Progress(ulong Block, ulong Epoch, PublicKey Signer);

/// <summary>The part of a record that blocks change, as it was before one of them.</summary>
/// <param name="Followed">Null when the account was enrolled at that block, so that there is no before.</param>
internal sealed record Undo(Progress? Followed)
{
    public static Undo Enrolment { get; } = new(Followed: null);

    public Ledger Ledger { get; init; } = new();

    public Incident? Incident { get; init; }

    public ImmutableList<Escape> Escapes { get; init; } = [];

    public ulong ConfirmedThrough { get; init; }
}

/// <summary>An escape that the user has yet to hear the end of.</summary>
internal sealed record Escape(Felt Id, Party Party, PublicKey NewKey, DateTimeOffset ReadyAt, bool Warned = false);

/// <summary>The account is this tenant's once this contact holds.</summary>
internal sealed record PendingEnrolment(string Tenant, Felt Motion, SetContact Contact);

internal sealed record Forward(Felt Hash, SignedBallot Endorsed, ImmutableList<PublicKey> Pending);

/// <summary>What has left the account that the user has not confirmed.</summary>
internal sealed record Ledger
{
    /// <summary>By token and hour, so a storm of transfers takes no more room than one.</summary>
    public ImmutableList<HourlyOutflow> Hours { get; init; } = [];

    public ImmutableList<Outflow> Latest { get; init; } = [];

    /// <summary>What the pre-confirmed block holds. It is shown, and not counted.</summary>
    [JsonPropertyName("foreseen")]
    public ImmutableList<Outflow> PreConfirmed { get; init; } = [];

    public ImmutableList<OpenAllowance> Allowances { get; init; } = [];

    /// <summary>What is left of each grant: outflow that the user has asked for.</summary>
    public ImmutableList<Grant> Grants { get; init; } = [];

    /// <summary>Until then the chain's own counters still hold what the user has confirmed.</summary>
    public DateTimeOffset QuietUntil { get; init; }
}

/// <param name="Hour">Since 1970.</param>
/// <param name="Block">The last that added to it.</param>
/// <param name="Known">What the user has confirmed or asked for, beside the amount. It counts for nothing.</param>
internal sealed record HourlyOutflow(Address Token, long Hour, ulong Block, Amount Amount, Amount Known = default)
{
    public Amount Total => Amount.SaturatingAdd(Known);
}

/// <param name="Given">What its last event said. The amount is what the token says now.</param>
/// <param name="Block">The block that last raised it; zero when two parties did.</param>
/// <param name="Stuck">The token refused to revoke it, so a recovery no longer waits for that.</param>
internal sealed record OpenAllowance(
    Address Token,
    Address Spender,
    Amount Amount,
    Amount Given,
    ulong Block,
    bool Stuck = false
);

/// <summary>The outbox, and what keeps messages few.</summary>
internal sealed record Outbox
{
    [JsonPropertyName("outbox")]
    public ImmutableList<Outgoing> Notices { get; init; } = [];

    public ImmutableList<Link> Links { get; init; } = [];

    /// <summary>The messages of the last hour.</summary>
    public ImmutableList<Sent> Recent { get; init; } = [];

    /// <summary>Set while the incident has a cause that the user has not been asked about.</summary>
    public DateTimeOffset? UnaskedSince { get; init; }

    /// <summary>Whether the question about this incident has gone out.</summary>
    public bool Asked { get; init; }

    public int RemindersSent { get; init; }
}

/// <param name="NotBefore">The next attempt waits until then: after a failure, and while a consumer has it.</param>
internal sealed record Outgoing(
    Notice Notice,
    int Failures = 0,
    string? LastFailure = null,
    DateTimeOffset NotBefore = default
);

/// <param name="Hash">Of the token, which itself is kept only until its message is delivered.</param>
/// <param name="Unproven">Where it went, when the user had not yet confirmed any contact.</param>
internal sealed record Link(string Hash, DateTimeOffset Expiry, Contact? Unproven = null);

internal sealed record Sent(string Topic, DateTimeOffset At);
