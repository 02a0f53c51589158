using Guardian.Starknet.Transactions;

namespace Guardian.Starknet.Accounts;

/// <summary>The parts of a transaction that a caller sets. The rest come from the Starknet node.</summary>
internal sealed record SendOptions
{
    /// <summary>By default the account's next, counting pre-confirmed transactions.</summary>
    public Felt? Nonce { get; init; }

    /// <summary>By default an estimate plus half. Give them to put on chain a transaction that will revert.</summary>
    public ResourceBounds? Bounds { get; init; }

    /// <summary>Extra fri for each unit of L2 gas.</summary>
    public ulong Tip { get; init; }

    /// <summary>Whether an estimate runs the account's validation too, over a signed query.</summary>
    public bool EstimateWithValidation { get; init; }

    /// <summary>
    /// Refuses to sign a transaction that could cost more fri than this, whatever the node estimates.
    /// </summary>
    public Amount? FeeLimit { get; init; }
}

/// <summary>A transaction was not signed, because it could have cost more than the caller's limit.</summary>
internal sealed class FeeLimitException(Amount maxFee, Amount limit)
    : Exception($"The transaction could cost {maxFee} fri, which is more than the limit of {limit}.");
