using System.Text.Json.Serialization;

namespace Guardian.Protocol.Accounts;

/// <summary>Where one token stands against its cap.</summary>
/// <param name="Balance">Zero when the token cannot be read.</param>
/// <param name="ReturnsAt">When the oldest part of <paramref name="Spent"/> stops counting.</param>
public sealed record Headroom(
    Address Token,
    Amount Balance,
    Amount Cap,
    Amount Spent,
    DateTimeOffset? ReturnsAt,
    Amount Grant,
    DateTimeOffset? GrantUntil
)
{
    /// <summary>Null when the policy has no total.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TotalHeadroom? Total { get; init; }

    /// <summary>What the signer may still move, within the total too, and with the grant.</summary>
    public Amount Available => Amount.Min(Cap.SaturatingSubtract(Spent), Total?.Room ?? Cap) + Grant;
}

/// <summary>Where all tokens together stand against the total, in its millionths.</summary>
/// <param name="ReturnsAt">When the oldest part of <paramref name="Spent"/> stops counting.</param>
/// <param name="Room">What is left of the total, as an amount of the token that was asked about.</param>
public sealed record TotalHeadroom(Amount Cap, Amount Spent, DateTimeOffset? ReturnsAt, Amount Room);
