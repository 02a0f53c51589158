using Guardian.Sandbox.Execution;
using Guardian.Starknet.Chain;

namespace Guardian.Sandbox.Transactions;

/// <summary>What came of a transaction that a block can hold.</summary>
internal sealed record Outcome(Gas Gas, string? RevertReason = null)
{
    /// <summary>The cause of a revert, when it lay in the calls and not in the fee.</summary>
    public ExecutionFailure? Failure { get; init; }

    public Amount Fee { get; init; }

    public IReadOnlyList<Event> Events { get; init; } = [];
}

internal enum RunMode
{
    /// <summary>For a block: the bounds hold, and the fee is taken.</summary>
    Include,
    Estimate,
    EstimateWithoutValidation,
}
