using Guardian.Protocol.Tokens;

namespace Guardian.Grains.Following;

/// <summary>Orders accounts by how likely their part of a block is a theft, without loading their records.</summary>
internal static class Triage
{
    /// <summary>
    /// First all that is more than a payment. Then each token's largest payment, each token's second, and so on, since
    /// amounts of different tokens do not compare.
    /// </summary>
    public static IEnumerable<T> MostUrgentFirst<T>(
        this IEnumerable<T> items,
        Func<T, IEnumerable<AccountTransaction>> transactionsOf
    ) =>
        items
            .Select(item => (Item: item, Payment: PaymentIn(transactionsOf(item))))
            .GroupBy(entry => entry.Payment?.Token)
            .SelectMany(token =>
                token
                    .OrderByDescending(entry => entry.Payment?.Amount)
                    .Select((entry, rank) => (entry.Item, Rank: token.Key is null ? -1 : rank))
            )
            .OrderBy(ranked => ranked.Rank)
            .Select(ranked => ranked.Item);

    /// <summary>The largest transfer, approval or fee; null when there is anything else, or nothing.</summary>
    private static TokenEvent? PaymentIn(IEnumerable<AccountTransaction> transactions) =>
        transactions.All(transaction => transaction.OnlyMovesTokens)
            ? transactions
                .SelectMany(transaction => transaction.Tokens.Count > 0 ? transaction.Tokens : transaction.Fees)
                .Cast<TokenEvent?>()
                .MaxBy(moved => moved?.Amount)
            : null;
}
