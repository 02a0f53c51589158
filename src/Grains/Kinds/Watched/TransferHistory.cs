using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Kinds.Watched;

/// <summary>Finds an account's recent transfers in its tokens' events.</summary>
internal static class TransferHistory
{
    /// <summary>A busy token emits more in a day than an enrolment can wait for.</summary>
    private const int MaxEventsScanned = 20_000;

    private static readonly Felt[] TokenEvents = [Keccak.Selector("Transfer"), Keccak.Selector("Approval")];

    /// <summary>The account's transfers and approvals in the window that ends with a reading, oldest first.</summary>
    /// <returns>
    /// Also whether a token was so busy that only events with the sender among their keys were searched.
    /// </returns>
    public static async Task<(List<Activity> Activities, bool Partial)> ReadWindowAsync(RpcClient rpc, Reading reading)
    {
        var (chain, partial, found) = (reading.State, false, new List<EmittedEvent>());
        var range = new EventFilter(
            BlockId.Number(await FirstBlockSinceAsync(rpc, chain.Now - chain.Policy.Window, reading.Block)),
            BlockId.Number(reading.Block)
        );

        // A component that is not flat puts its own name, which may be any, before the event's.
        Felt[][][] layouts =
        [
            [TokenEvents],
            [
                [],
                TokenEvents,
            ],
        ];
        foreach (var (cap, names) in chain.Policy.Caps.SelectMany(_ => layouts, (cap, names) => (cap, names)))
        {
            // Older tokens keep the sender in the data, where no filter reaches.
            var events = await rpc.GetAllEventsAsync(range with { Address = cap.Token, Keys = names })
                .Take(MaxEventsScanned + 1)
                .ToListAsync();
            if (events.Count > MaxEventsScanned)
            {
                partial = true;
                events = await rpc.GetAllEventsAsync(
                        range with
                        {
                            Address = cap.Token,
                            Keys = [.. names, [chain.Address]],
                        }
                    )
                    .Take(MaxEventsScanned)
                    .ToListAsync();
            }

            found.AddRange(
                events.Where(emitted =>
                    emitted.Event.From == cap.Token
                    && TokenEvent.Read(emitted.Event) is { } token
                    && token.From == chain.Address
                    && (token.IsApproval || token.IsOutflow)
                )
            );
        }

        List<Activity> activities = [];
        foreach (
            var block in found.GroupBy(emitted => emitted.BlockNumber ?? reading.Block).OrderBy(block => block.Key)
        )
        {
            var time = DateTimeOffset.FromUnixTimeSeconds(
                (long)(await rpc.GetBlockHeaderAsync(BlockId.Number(block.Key))).Timestamp
            );
            var transactions = block
                .GroupBy(emitted => emitted.TransactionHash)
                .Select(transaction => new AccountTransaction(transaction.Key)
                {
                    Tokens = [.. transaction.Select(emitted => TokenEvent.Read(emitted.Event)!.Value)],
                });
            activities.Add(new(block.Key, time, [.. transactions]));
        }

        return (activities, partial);
    }

    private static async Task<ulong> FirstBlockSinceAsync(RpcClient rpc, DateTimeOffset time, ulong last)
    {
        async Task<bool> IsSinceAsync(ulong block) =>
            (long)(await rpc.GetBlockHeaderAsync(BlockId.Number(block))).Timestamp >= time.ToUnixTimeSeconds();

        // It steps back from the head, so that a node which has pruned old blocks is not asked for them.
        var (low, high) = (0UL, last);
        for (var step = 1UL; step <= high && low == 0; step *= 2)
        {
            if (await IsSinceAsync(high - step))
                high -= step;
            else
                low = high - step + 1;
        }

        while (low < high)
        {
            var middle = low + (high - low) / 2;
            if (await IsSinceAsync(middle))
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }
}
