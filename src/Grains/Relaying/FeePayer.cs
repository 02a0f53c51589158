using Guardian.Protocol.Tokens;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;

namespace Guardian.Grains.Relaying;

/// <summary>An account that pays for this cluster's transactions, and the most that one may cost.</summary>
internal sealed record FeePayer(SendingAccount Account, Amount FeeLimit)
{
    /// <summary>Below this balance the alarm goes off. By default, what one transaction may cost.</summary>
    public Amount LowBalance { get; init; } = FeeLimit;

    public Task<Amount> GetBalanceAsync(CancellationToken cancellation) =>
        new Erc20(Account.Rpc, Token.Strk.Address).GetBalanceAsync(Account.Address, BlockId.PreConfirmed, cancellation);
}

internal sealed record RelayOptions
{
    /// <summary>For each guarded account, day and <see cref="JobKind"/>, in fri.</summary>
    public Amount DailyBudget { get; init; } = 5_000_000_000_000_000_000;

    /// <summary>How long a transaction may wait for a block before it is outbid or sent again.</summary>
    public TimeSpan ReplaceAfter { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>The mempool drops a transaction after 300 s, and says nothing.</summary>
    public TimeSpan MempoolLifetime { get; init; } = TimeSpan.FromSeconds(330);
}
