namespace Guardian.Protocol.Backtests;

/// <summary>A token's cap is a share of its balance, and that balance is not known.</summary>
/// <param name="reason">A clause that says why not.</param>
internal sealed class MissingBalanceException(Address token, string reason)
    : Exception($"The cap on token {token} is a share, and {reason}.")
{
    public Address Token { get; } = token;

    public string Reason { get; } = reason;
}
