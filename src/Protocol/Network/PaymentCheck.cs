namespace Guardian.Protocol.Network;

/// <summary>What would come of a transfer that was sent now. Its fee is not part of this.</summary>
/// <param name="Shortfall">By how much it passes the cap or the balance; otherwise zero.</param>
/// <param name="WillAsk">Whether it would go through, and the user then be asked "was this you?".</param>
public sealed record PaymentCheck(PaymentVerdict Verdict, Amount Shortfall, bool WillAsk);

/// <summary>Whether a transfer goes through, or else the first reason why not.</summary>
public enum PaymentVerdict
{
    /// <summary>It goes through. No cap stops a watch-only account.</summary>
    Allowed,

    /// <summary>The account spends nothing until its freeze ends.</summary>
    Frozen,

    /// <summary>The token has no cap, and the policy lets the signer alone move no such token.</summary>
    Unlisted,

    /// <summary>The account holds less. Known only of a token with a cap.</summary>
    OverBalance,

    /// <summary>The chain would revert it. Ask ahead.</summary>
    OverCap,
}
