using System.Text.Json.Serialization;

namespace Guardian.Protocol.Backtests;

/// <summary>What the policy would have done with one token in one transaction.</summary>
/// <param name="Outflow">What really left.</param>
/// <param name="Counted">What counts against the cap: approvals too, but not a pull whose approval was counted.</param>
/// <param name="Window">The window's total with this transaction, even if that total is why it is stopped.</param>
/// <param name="Cap">Null for a token that has none.</param>
internal sealed record Finding(
    ulong Block,
    DateTimeOffset Time,
    Felt Transaction,
    Address Token,
    Amount Outflow,
    Amount Counted,
    Amount? Window,
    Amount? Cap,
    StopReason? Stopped,
    AlertReason? Asked
)
{
    /// <summary>The call for which it is stopped, in words.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Call { get; init; }
}

/// <summary>Why a transaction would not have happened.</summary>
internal enum StopReason
{
    OverCap,
    Unlisted,
    FeeBudget,
    ApprovalStopped,
    CallNotListed,
    OverTotal,

    /// <summary>A spender pulled in a transaction of its own, and a listed policy leaves no allowance for that.</summary>
    AllowanceEnded,
}

/// <summary>Why the user would have been asked "was this you?".</summary>
internal enum AlertReason
{
    NearCap,
    OverCap,
    SlowDrain,
    NearFeeBudget,
    NearTotal,
}
