using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Guardian.Grains.Feeds;
using Guardian.Grains.Kinds.Guarded;
using Guardian.Grains.Kinds.Watched;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

#pragma warning disable IDE0051, IDE0052 // Only the serializer uses these.

// The stored format is flat, so these members map it to the record's parts.
internal sealed partial record AccountRecord
{
    [JsonInclude, JsonPropertyName("watch_only")]
    private bool WatchOnly
    {
        get => KindName == WatchedKind.KindName;
        init => KindName = value ? WatchedKind.KindName : KindName;
    }

    /// <summary>Left out for the two kinds that <see cref="WatchOnly"/> tells apart.</summary>
    [JsonInclude, JsonPropertyName("kind"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    private string? OtherKind
    {
        get => KindName is GuardedKind.KindName or WatchedKind.KindName ? null : KindName;
        init => KindName = value ?? KindName;
    }

    [JsonInclude, JsonPropertyName("tenant")]
    private string? Tenant
    {
        get => Tenancy.Tenant;
        init => Tenancy = Tenancy with { Tenant = value };
    }

    [JsonInclude, JsonPropertyName("claims")]
    private ImmutableList<PendingEnrolment> PendingEnrolments
    {
        get => Tenancy.PendingEnrolments;
        init => Tenancy = Tenancy with { PendingEnrolments = value };
    }

    [JsonInclude, JsonPropertyName("announcements")]
    private ImmutableList<Announcement> FeedQueue
    {
        get => Tenancy.FeedQueue;
        init => Tenancy = Tenancy with { FeedQueue = value };
    }

    [JsonInclude, JsonPropertyName("standby_rank")]
    private int? StandbyRank
    {
        get => Guardianship.StandbyRank;
        init => Guardianship = Guardianship with { StandbyRank = value };
    }

    [JsonInclude, JsonPropertyName("endorsed")]
    private ImmutableList<Felt> Endorsed
    {
        get => Guardianship.Endorsed;
        init => Guardianship = Guardianship with { Endorsed = value };
    }

    [JsonInclude, JsonPropertyName("motions")]
    private ImmutableList<Motion> Motions
    {
        get => Guardianship.Motions;
        init => Guardianship = Guardianship with { Motions = value };
    }

    [JsonInclude, JsonPropertyName("escapes")]
    private ImmutableList<Escape> Escapes
    {
        get => Guardianship.Escapes;
        init => Guardianship = Guardianship with { Escapes = value };
    }

    [JsonInclude, JsonPropertyName("backups")]
    private ImmutableList<Backup> Backups
    {
        get => Guardianship.Backups;
        init => Guardianship = Guardianship with { Backups = value };
    }

    [JsonInclude, JsonPropertyName("lock_answer_requested_at")]
    private DateTimeOffset? LockAnswerRequestedAt
    {
        get => Guardianship.LockAnswerRequestedAt;
        init => Guardianship = Guardianship with { LockAnswerRequestedAt = value };
    }

    [JsonInclude, JsonPropertyName("shares")]
    private ImmutableList<Forward> Forwards
    {
        get => Guardianship.Forwards;
        init => Guardianship = Guardianship with { Forwards = value };
    }
}
