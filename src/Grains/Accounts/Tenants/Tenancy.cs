using System.Collections.Immutable;
using Guardian.Grains.Feeds;
using Guardian.Protocol.Actions;

namespace Guardian.Grains.Accounts;

/// <summary>Which wallet backend an account belongs to, and what that backend has yet to be told.</summary>
internal sealed record Tenancy
{
    /// <summary>Null when this node only guards the account, or no enrolment is proven yet.</summary>
    public string? Tenant { get; init; }

    public ImmutableList<PendingEnrolment> PendingEnrolments { get; init; } = [];

    /// <summary>Events that the tenant's feed has yet to store.</summary>
    public ImmutableList<Announcement> FeedQueue { get; init; } = [];
}

/// <summary>The account becomes this tenant's once the user has confirmed this contact.</summary>
internal sealed record PendingEnrolment(string Tenant, Felt Motion, SetContact Contact);
