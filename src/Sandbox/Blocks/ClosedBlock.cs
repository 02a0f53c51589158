using Guardian.Sandbox.Execution;
using Guardian.Sandbox.Transactions;
using Guardian.Starknet.Hashing;

namespace Guardian.Sandbox.Blocks;

internal sealed record IncludedTransaction(HashedTransaction Transaction, Outcome Outcome);

/// <summary>A block of one transaction, or of none.</summary>
internal sealed record ClosedBlock(ulong Number, Felt ParentHash, ulong Timestamp, IncludedTransaction? Content)
{
    /// <summary>
    /// Commits to the whole history, since running it again gives the same state. It is not Starknet's formula, which
    /// needs the state's Merkle tries.
    /// </summary>
    public Felt Hash { get; } =
        Poseidon.HashMany([
            Number,
            ParentHash,
            Timestamp,
            .. Content?.Transaction is { } transaction
                ? [transaction.Hash, .. transaction.Body.Signature]
                : Array.Empty<Felt>(),
        ]);
}
