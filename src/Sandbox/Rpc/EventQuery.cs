using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Sandbox.Blocks;
using Guardian.Starknet.Chain;

namespace Guardian.Sandbox.Rpc;

/// <summary>One request of starknet_getEvents. A continuation token is the next match's block and index.</summary>
internal sealed class EventQuery(SandboxChain chain, Arguments filter)
{
    /// <summary>Pathfinder's limit, so that what works here works there.</summary>
    public const int MaxPage = 1024;

    private readonly Felt[][] keys = filter.Get<Felt[][]>("keys", []);

    private readonly Felt[] addresses = filter.Find("address") is { ValueKind: JsonValueKind.String }
        ? [filter.Get<Felt>("address")]
        : filter.Get<Felt[]>("address", []);

    public JsonObject Page()
    {
        var size = filter.Get<ulong>("chunk_size");
        if (size is 0 or > MaxPage)
            throw size == 0 ? RpcError.InvalidParams("chunk_size must be at least 1.") : RpcError.PageTooBig();
        if (keys.Any(allowed => allowed is null))
            throw RpcError.InvalidParams("keys must be a list of lists.");

        var events = new JsonArray();
        var page = new JsonObject { ["events"] = events };
        var last = filter.Find("to_block") is { } to ? chain.Find(to).Number : chain.Latest.Number;
        for (var (number, index) = Start(); number <= last; number++, index = 0)
        {
            if (chain.At(number) is not { Content: var (transaction, outcome) } block)
                continue;
            for (; index < outcome.Events.Count; index++)
            {
                if (!Matches(outcome.Events[index]))
                    continue;
                if (events.Count == (int)size)
                    return page.With("continuation_token", $"{number}-{index}");
                events.Add(
                    RpcJson
                        .Event(outcome.Events[index])
                        .In(block)
                        .With("transaction_hash", RpcJson.Hex(transaction.Hash))
                        .With("transaction_index", 0)
                        .With("event_index", index)
                );
            }
        }

        return page;
    }

    private (ulong Block, int Index) Start()
    {
        var first = filter.Find("from_block") is { } from
            ? chain.Find(from).Number + (BlockIds.IsPreConfirmed(from) ? 1u : 0)
            : 0;
        if (filter.Get<string?>("continuation_token", null) is not { } token)
            return (first, 0);
        return
            token.Split('-') is [var block, var position]
            && ulong.TryParse(block, NumberStyles.None, null, out var number)
            && int.TryParse(position, NumberStyles.None, null, out var index)
            && number >= first
            ? (number, index)
            : throw RpcError.InvalidContinuationToken();
    }

    // As on devnet, a filter's positions past an event's last key do not count.
    private bool Matches(Event emitted) =>
        (addresses is [] || addresses.Contains(emitted.From.Value))
        && keys.Zip(emitted.Keys, (allowed, key) => allowed is [] || allowed.Contains(key)).All(match => match);
}
