using Guardian.Starknet.Json;

namespace Guardian.Starknet.Chain;

/// <summary>How far a transaction or block has come, in order. Only the last stage is never undone.</summary>
internal enum Finality
{
    Received,
    Candidate,
    PreConfirmed,
    AcceptedOnL2,
    AcceptedOnL1,
}

/// <summary>A reverted transaction pays and uses its nonce, but its calls change nothing.</summary>
internal enum ExecutionStatus
{
    Succeeded,
    Reverted,
}

/// <summary>Where a transaction stands. It has no execution status until it has run.</summary>
internal sealed record TransactionStatus(Finality Finality, ExecutionStatus? Execution, RevertReason? RevertReason)
{
    internal static TransactionStatus Read(JsonField json) =>
        new(
            ReadFinality(json["finality_status"]),
            json.Optional("execution_status") is { } execution ? ReadExecution(execution) : null,
            json.Optional("failure_reason") is { } reason ? RevertReason.Read(reason) : null
        );

    internal static Finality ReadFinality(JsonField json) =>
        FinalityNamed(json.Text()) ?? throw json.Unexpected("a status of JSON-RPC 0.9 or 0.10");

    internal static ExecutionStatus ReadExecution(JsonField json) =>
        ExecutionNamed(json.Text()) ?? throw json.Unexpected("SUCCEEDED or REVERTED");

    internal static Finality? FinalityNamed(string name) =>
        name.Trim() switch
        {
            "RECEIVED" => Finality.Received,
            "CANDIDATE" => Finality.Candidate,
            "PRE_CONFIRMED" => Finality.PreConfirmed,
            "ACCEPTED_ON_L2" => Finality.AcceptedOnL2,
            "ACCEPTED_ON_L1" => Finality.AcceptedOnL1,
            _ => null,
        };

    internal static ExecutionStatus? ExecutionNamed(string name) =>
        name.Trim() switch
        {
            "SUCCEEDED" => ExecutionStatus.Succeeded,
            "REVERTED" => ExecutionStatus.Reverted,
            _ => null,
        };
}
