using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Guardian.Grains.Feeds;
using Guardian.Grains.Following;
using Guardian.Grains.Guardians;
using Guardian.Grains.Kinds;
using Guardian.Grains.Kinds.Guarded;
using Guardian.Grains.Kinds.Watched;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;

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
