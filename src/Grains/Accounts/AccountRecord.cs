using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Guardian.Grains.Kinds;
using Guardian.Grains.Kinds.Guarded;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>All that a node keeps of one account. It is saved in one write, outbox included.</summary>
/// <param name="Chain">The latest reading of the chain, which may be ahead of the blocks applied.</param>
/// <param name="Followed">How far blocks have been applied.</param>
internal sealed partial record AccountRecord(AccountState Chain, ulong ChainBlock, Progress Followed)
{
    private readonly IAccountKind? kind;

    /// <summary>Only its name is stored, so <see cref="AccountKinds.Bind"/> sets it after loading.</summary>
    [JsonIgnore]
    public IAccountKind Kind
    {
        get => kind ?? throw new InvalidOperationException("The record was loaded without its kind.");
        init => (kind, KindName) = (value, value.Name);
    }

    [JsonIgnore]
    public string KindName { get; private init; } = GuardedKind.KindName;

    public ImmutableList<Headroom> Headrooms { get; init; } = [];

    /// <summary>The time of the last real reading, while <see cref="Headrooms"/> is only an estimate.</summary>
    [JsonPropertyName("reckoned_from")]
    public DateTimeOffset? EstimatedSince { get; init; }

    /// <summary>The user's signed contact, kept whole so that it can be forwarded to guardians who join later.</summary>
    public SignedBallot? Enrolment { get; init; }

    [JsonIgnore]
    public Tenancy Tenancy { get; init; } = new();

    [JsonIgnore]
    public Guardianship Guardianship { get; init; } = new();

    public Ledger Ledger { get; init; } = new();

    /// <summary>True when the search for transfers from before the enrolment could not finish.</summary>
    [JsonPropertyName("window_is_partial")]
    public bool HistoryIsPartial { get; init; }

    public Incident? Incident { get; init; }

    /// <summary>Nothing up to this block raises an incident, except a pending proposal.</summary>
    public ulong ConfirmedThrough { get; init; }

    /// <summary>The last block that the user confirmed in person. A reorg of later blocks leaves it as it is.</summary>
    public ulong UserConfirmedThrough { get; init; }

    public Outbox Mail { get; init; } = new();

    /// <summary>True when no tenant and no guardian of this node needs the record, which is then erased.</summary>
    public bool IsAbandoned =>
        Tenancy is { Tenant: null, PendingEnrolments.IsEmpty: true } && Guardianship.StandbyRank is null;

    public SetContact? Contact => Enrolment?.Ballot.Action as SetContact;

    /// <summary>Empty unless an incident is open or denied.</summary>
    [JsonIgnore]
    public IReadOnlyList<Cause> Causes =>
        Incident is { Stage: IncidentStage.Open or IncidentStage.Denied } ? Incident.Causes : [];

    /// <summary>True when nothing is pending. An idle account holds no reminder.</summary>
    [JsonIgnore]
    public bool IsIdle =>
        (Causes.Count == 0 || (Incident!.Stage == IncidentStage.Denied && !Kind.IsEnforced))
        && Ledger.PreConfirmed.IsEmpty
        && Chain.Proposals.Count == 0
        && Guardianship.IsIdle
        && Tenancy.FeedQueue.IsEmpty
        && !IsAbandoned
        && Mail.Notices.IsEmpty;

    public Headroom? HeadroomOf(Address token) => Kind.HeadroomOf(this, token);
}

/// <summary>The last block applied, and the epoch and signer at its end.</summary>
internal sealed record Progress(ulong Block, ulong Epoch, PublicKey Signer);
