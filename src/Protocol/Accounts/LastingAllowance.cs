namespace Guardian.Protocol.Accounts;

/// <summary>
/// An allowance that two parties left open. Where the policy lists its calls, the signer cannot call this spender until
/// the allowance is set to zero.
/// </summary>
public sealed record LastingAllowance(Address Token, Address Spender)
{
    /// <summary>The most that an account remembers.</summary>
    public const int MaxCount = 16;
}
