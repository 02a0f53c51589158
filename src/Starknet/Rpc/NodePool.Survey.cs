using System.Text.Json.Nodes;
using Guardian.Starknet.Chain;

namespace Guardian.Starknet.Rpc;

// A node that lags answers every request, so only a comparison shows it. Surveys run beside the requests that prompt
// them, which leaves an idle client with no timer to dispose of.
internal sealed partial class NodePool
{
    private DateTimeOffset nextSurvey;
    private Task survey = Task.CompletedTask;

    /// <summary>
    /// A higher head with an older time is on a branch that a reorg has undone, and no reason to leave the lower one.
    /// </summary>
    private static bool IsAhead(BlockHeader other, BlockHeader head, ulong blocks) =>
        other.Number > head.Number && other.Number - head.Number > blocks && other.Timestamp >= head.Timestamp;

    private void SurveyWhenDue()
    {
        lock (gate)
        {
            if (nodes.Length == 1 || !survey.IsCompleted || Now < nextSurvey)
                return;
            nextSurvey = Now + options.SurveyInterval;
            survey = Task.Run(SurveyAsync);
        }
    }

    private async Task SurveyAsync()
    {
        var heads = await Task.WhenAll(nodes.Select(ReadHeadAsync)).ConfigureAwait(false);
        var seen = heads.OfType<Sighting>().ToList();
        List<string> news = [];
        lock (gate)
        {
            foreach (var (node, head) in seen)
            {
                var leader = seen.Find(other => IsAhead(other.Head, head, options.MaxLagBlocks));
                if (leader is not null && !node.Lags)
                {
                    news.Add(
                        $"The node at {node.Transport.Url} lags: it is at block {head.Number}, "
                            + $"and {leader.Node.Transport.Url} at {leader.Head.Number}."
                    );
                }

                // With no other node to compare it with, an earlier verdict stands.
                if (seen.Count > 1)
                    node.Lags = leader is not null;
            }

            // Going back to a preferred node must not take callers back in time.
            var now = Now;
            var present = current.IsGood(now) ? seen.Find(sighting => sighting.Node == current) : null;
            var best = seen.Find(sighting =>
                sighting.Node.IsGood(now) && (present is null || !IsAhead(present.Head, sighting.Head, 0))
            );
            if (best is not null && (present is not null || !current.IsGood(now)))
                current = best.Node;
        }

        foreach (var line in news)
            NodeFailed?.Invoke(line);
    }

    private async Task<Sighting?> ReadHeadAsync(PooledNode node)
    {
        if (!node.IsRested(Now))
            return null;
        try
        {
            await CheckChainAsync(node, CancellationToken.None).ConfigureAwait(false);
            var latest = new JsonObject { ["block_id"] = BlockId.Latest.ToJson() };
            return new(
                node,
                await node
                    .Transport.RequestAsync(
                        "starknet_getBlockWithTxHashes",
                        latest,
                        BlockHeader.Read,
                        CancellationToken.None
                    )
                    .ConfigureAwait(false)
            );
        }
        catch (RpcException error)
        {
            Failed(node, error);
            return null;
        }
    }

    private sealed record Sighting(PooledNode Node, BlockHeader Head);
}
