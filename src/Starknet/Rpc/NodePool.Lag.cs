using System.Text.Json.Nodes;
using Guardian.Starknet.Chain;

namespace Guardian.Starknet.Rpc;

// A lagging node still answers, so lag shows only when heads are compared. Requests start that check in the background,
// so the client needs no timer and nothing to dispose of.
internal sealed partial class NodePool
{
    private DateTimeOffset nextLagCheck;
    private Task lagCheck = Task.CompletedTask;

    /// <summary>
    /// A higher head with an older time is on a branch that a reorg has undone, and no reason to leave the lower one.
    /// </summary>
    private static bool IsAhead(BlockHeader other, BlockHeader head, ulong blocks) =>
        other.Number > head.Number && other.Number - head.Number > blocks && other.Timestamp >= head.Timestamp;

    private void CheckLagWhenDue()
    {
        lock (gate)
        {
            if (nodes.Length == 1 || !lagCheck.IsCompleted || Now < nextLagCheck)
                return;
            nextLagCheck = Now + options.LagCheckInterval;
            lagCheck = Task.Run(CheckLagAsync);
        }
    }

    private async Task CheckLagAsync()
    {
        var heads = await Task.WhenAll(nodes.Select(ReadHeadAsync)).ConfigureAwait(false);
        var seen = heads.OfType<NodeHead>().ToList();
        List<string> reports = [];
        lock (gate)
        {
            foreach (var (node, head) in seen)
            {
                var leader = seen.Find(other => IsAhead(other.Head, head, options.MaxLagBlocks));
                if (leader is not null && !node.Lags)
                {
                    reports.Add(
                        $"The node at {node.Transport.Url} lags: it is at block {head.Number}, "
                            + $"and {leader.Node.Transport.Url} at {leader.Head.Number}."
                    );
                }

                // With no other node to compare it with, an earlier verdict stands.
                if (seen.Count > 1)
                    node.Lags = leader is not null;
            }

            // Switch back to a preferred node only once it has caught up, so that callers never see an older head.
            var now = Now;
            var present = current.IsHealthy(now) ? seen.Find(reading => reading.Node == current) : null;
            var best = seen.Find(reading =>
                reading.Node.IsHealthy(now) && (present is null || !IsAhead(present.Head, reading.Head, 0))
            );
            if (best is not null && (present is not null || !current.IsHealthy(now)))
                current = best.Node;
        }

        foreach (var line in reports)
            NodeFailed?.Invoke(line);
    }

    private async Task<NodeHead?> ReadHeadAsync(PooledNode node)
    {
        if (!node.IsCooledDown(Now))
            return null;
        try
        {
            await CheckChainAsync(node, CancellationToken.None).ConfigureAwait(false);
            var latest = new JsonObject { ["block_id"] = BlockId.Latest.ToJson() };
            return new(
                node,
                await node.RequestAsync<BlockHeader>(
                        new("starknet_getBlockWithTxHashes", latest, BlockHeader.Read),
                        CancellationToken.None
                    )
                    .ConfigureAwait(false)
            );
        }
        catch (RpcException error)
        {
            RecordFailure(node, error);
            return null;
        }
    }

    private sealed record NodeHead(PooledNode Node, BlockHeader Head);
}
