using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;

namespace Guardian.Protocol.Backtests;

/// <summary>Chooses the blocks in which to look for an account's transactions.</summary>
internal static class BlockSearch
{
    public const int MaxFound = 500;

    /// <summary>A range this short is read whole, which misses nothing.</summary>
    private const ulong ReadWhole = 1000;

    private const ulong BlocksPerQuery = 100_000;

    public static IEnumerable<ulong> Range(ulong first, ulong last) => Enumerable.Sequence(first, last, 1UL);

    /// <summary>
    /// The latest blocks in which the account sent STRK, as it does for a fee, or emitted an event. No RPC method lists an account's transactions.
    /// </summary>
    public static async Task<List<ulong>> FindAsync(
        RpcClient rpc,
        Address account,
        ulong first,
        ulong last,
        CancellationToken cancellation
    )
    {
        if (last - first < ReadWhole)
            return [.. Range(first, last)];

        SortedSet<ulong> found = [];
        for (var unread = last + 1; unread > first && found.Count < MaxFound; )
        {
            var from = unread - Math.Min(unread - first, BlocksPerQuery);
            var range = new EventFilter(BlockId.Number(from), BlockId.Number(unread - 1));
            EventFilter[] filters =
            [
                range with
                {
                    Address = account,
                },
                range with
                {
                    Address = Token.Strk.Address,
                    Keys =
                    [
                        [Keccak.Selector("Transfer")],
                        [account],
                    ],
                },
            ];
            foreach (var filter in filters)
            {
                await foreach (var emitted in rpc.GetAllEventsAsync(filter, cancellation).ConfigureAwait(false))
                {
                    if (emitted.BlockNumber is { } number && found.Add(number) && found.Count > MaxFound)
                        found.Remove(found.Min);
                }
            }

            unread = from;
        }

        return [.. found];
    }
}
