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
    /// <summary>What the signer may still move, with the grant.</summary>
    public Amount Available => Cap.SaturatingSubtract(Spent) + Grant;
}
