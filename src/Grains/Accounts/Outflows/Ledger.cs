using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>What has left the account, and what spenders may still take.</summary>
internal sealed record Ledger
{
    /// <summary>Summed by token and hour, so that many transfers take no more room than one.</summary>
    public ImmutableList<HourlyOutflow> Hours { get; init; } = [];

    /// <summary>The transfers that the user is shown.</summary>
    public ImmutableList<Outflow> Latest { get; init; } = [];

    /// <summary>Transfers in the pre-confirmed block. They are shown, but not counted until it closes.</summary>
    [JsonPropertyName("foreseen")]
    public ImmutableList<Outflow> PreConfirmed { get; init; } = [];

    public ImmutableList<TrackedAllowance> Allowances { get; init; } = [];

    /// <summary>What is left of each grant. Outflow under a grant raises no incident.</summary>
    public ImmutableList<Grant> Grants { get; init; } = [];

    /// <summary>
    /// Until then the contract's counters include outflow that the user has confirmed, so they raise no incident.
    /// </summary>
    public DateTimeOffset QuietUntil { get; init; }
}

/// <param name="Hour">Counted from 1970.</param>
/// <param name="Block">The last block that added to it.</param>
/// <param name="Amount">What the user has not confirmed.</param>
/// <param name="Known">What the user has confirmed or was granted. It is only drawn in the console.</param>
internal sealed record HourlyOutflow(Address Token, long Hour, ulong Block, Amount Amount, Amount Known = default)
{
    public Amount Total => Amount.SaturatingAdd(Known);
}

/// <param name="Amount">What the token reports now.</param>
/// <param name="Given">What the last Approval event said.</param>
/// <param name="Block">The block in which the signer last raised it; zero when two parties did.</param>
/// <param name="Stuck">The token refused to revoke it, so a recovery no longer waits for that.</param>
internal sealed record TrackedAllowance(
    Address Token,
    Address Spender,
    Amount Amount,
    Amount Given,
    ulong Block,
    bool Stuck = false
);
