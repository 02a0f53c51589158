using Guardian.Starknet.Transactions;

namespace Guardian.Starknet.Accounts;

/// <summary>
/// A transaction ready to send. Stored as JSON first, it can be sent again after a crash, and runs once.
/// </summary>
internal sealed record SignedTransaction(Felt Hash, Transaction Transaction);
