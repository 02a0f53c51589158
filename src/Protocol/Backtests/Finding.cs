namespace Guardian.Protocol.Backtests;

/// <summary>What the policy would have made of one token in one transaction.</summary>
/// <param name="Outflow">What really left.</param>
/// <param name="Counted">What it asks of the cap: approvals too, but no pull that an approval has paid for.</param>
/// <param name="Window">What would count in the window with it, also where that is why it is stopped.</param>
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
    Stop? Stopped,
    Question? Asked
);

/// <summary>Why a transaction would not have happened.</summary>
internal enum Stop
{
    OverCap,
    Unlisted,
    FeeBudget,
    ApprovalStopped,
}

/// <summary>Why the user would have been asked "was this you?".</summary>
internal enum Question
{
    NearCap,
    OverCap,
    SlowDrain,
    NearFeeBudget,
}
