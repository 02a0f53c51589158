using Guardian.Protocol.Tokens;

namespace Guardian.Protocol.Backtests;

internal enum MovementKind
{
    /// <summary>The account called the token to send it.</summary>
    Transfer,

    /// <summary>Another contract took it.</summary>
    Pull,

    Approval,

    /// <summary>Its event has the new allowance, and not what was added.</summary>
    Increase,

    /// <summary>An Approval that the account did not call for. Older tokens emit one at each pull.</summary>
    AllowanceReport,
}

internal sealed record Movement(TokenEvent Event, MovementKind Kind);
