namespace Guardian.Starknet.Rpc;

internal sealed partial class NodePool
{
    private static readonly Version OldestVersion = new(0, 9);
    private static readonly RpcRequest<string> VersionRequest = new("starknet_specVersion", null, json => json.Text());

    /// <summary>Asks every Starknet node, since a spare is otherwise first used in an outage.</summary>
    public Task RequireSupportedVersionAsync(CancellationToken cancellation) =>
        Task.WhenAll(
            nodes.Select(async node =>
            {
                // A version such as "0.10.0-rc.1" has a suffix.
                if (
                    await TryReadVersionAsync(node, cancellation).ConfigureAwait(false) is { } text
                    && Version.TryParse(text.Split('-')[0], out var version)
                    && version < OldestVersion
                )
                {
                    throw new NodeUnavailableException(
                        $"The node at {node.Transport.Url} speaks JSON-RPC {version}, and Guardian needs {OldestVersion} or later. Use its /rpc/v0_9 path, or upgrade it."
                    );
                }
            })
        );

    /// <summary>Null when it does not answer soon. The requests that follow report that.</summary>
    private async Task<string?> TryReadVersionAsync(PooledNode node, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeSpan.FromSeconds(10));
        try
        {
            if (!node.ChainVerified && chain is not null)
                await CheckChainAsync(node, deadline.Token).ConfigureAwait(false);
            return await node.RequestAsync(VersionRequest, deadline.Token).ConfigureAwait(false);
        }
        catch (Exception error)
            when (error is RpcException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            return null;
        }
    }
}
