using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;

namespace Guardian.Grains.Accounts;

/// <summary>The messages that wait for delivery, the links that were sent, and the counters that limit both.</summary>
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

/// <param name="NotBefore">The next attempt waits until then: after a failure, or while a consumer leases it.</param>
internal sealed record Outgoing(
    Notice Notice,
    int Failures = 0,
    string? LastFailure = null,
    DateTimeOffset NotBefore = default
);

/// <param name="Hash">The token's hash. The token itself is kept only until its message is delivered.</param>
/// <param name="Unproven">Where it was sent, if the user had not confirmed any contact yet.</param>
internal sealed record Link(string Hash, DateTimeOffset Expiry, Contact? Unproven = null);

internal sealed record Sent(string Topic, DateTimeOffset At);
