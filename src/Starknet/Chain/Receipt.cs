using Guardian.Starknet.Json;

namespace Guardian.Starknet.Chain;

/// <summary>Which token paid a fee: STRK in fri, or ETH in wei before version 3.</summary>
internal enum FeeUnit
{
    Fri,
    Wei,
}

/// <summary>What came of a transaction.</summary>
internal sealed record Receipt(
    Felt TransactionHash,
    ExecutionStatus Execution,
    Finality Finality,
    Amount ActualFee,
    IReadOnlyList<Event> Events
)
{
    public bool Succeeded => Execution == ExecutionStatus.Succeeded;

    public RevertReason? RevertReason { get; init; }

    public FeeUnit FeeUnit { get; init; }

    /// <summary>Absent inside a <see cref="Block"/>, whose header has it.</summary>
    public ulong? BlockNumber { get; init; }

    /// <summary>Absent inside a <see cref="Block"/>, and while pre-confirmed.</summary>
    public Felt? BlockHash { get; init; }

    /// <summary>What a deploy-account transaction deployed.</summary>
    public Address? ContractAddress { get; init; }

    /// <summary>The L2 gas used, when the Starknet node says.</summary>
    public ulong? L2Gas { get; init; }

    /// <summary>This receipt, unless its transaction reverted.</summary>
    /// <exception cref="TransactionRevertedException">It reverted.</exception>
    public Receipt EnsureSucceeded() => Succeeded ? this : throw new TransactionRevertedException(this);

    internal static Receipt Read(JsonField json) =>
        new(
            json["transaction_hash"].Felt(),
            TransactionStatus.ReadExecution(json["execution_status"]),
            TransactionStatus.ReadFinality(json["finality_status"]),
            Amount.FromFelt(json["actual_fee"]["amount"].Felt()),
            [.. json["events"].Items(Event.TryRead).OfType<Event>()]
        )
        {
            RevertReason = json.Optional("revert_reason") is { } reason ? RevertReason.Read(reason) : null,
            FeeUnit = UnitNamed(json["actual_fee"]["unit"].Text()),
            BlockNumber = json.Optional("block_number")?.UInt64(),
            BlockHash = json.Optional("block_hash")?.Felt(),
            ContractAddress = json.Optional("contract_address")?.Address(),
            L2Gas = json.Optional("execution_resources")?.Optional("l2_gas")?.UInt64(),
        };

    internal static FeeUnit UnitNamed(string name) => name.Trim() == "WEI" ? FeeUnit.Wei : FeeUnit.Fri;
}

/// <summary>A transaction that had to succeed is on chain, reverted.</summary>
internal sealed class TransactionRevertedException(Receipt receipt)
    : Exception($"Transaction {receipt.TransactionHash} reverted: {receipt.RevertReason?.Message ?? "no reason given"}")
{
    public Receipt Receipt { get; } = receipt;
}
