using Guardian.Silo.Settings;
using Guardian.Starknet.Rpc;

namespace Guardian.Silo.Diagnosis;

/// <summary>Runs every check of a node's set-up. One that fails does not keep the others from running.</summary>
internal sealed class Doctor(SettingsReader reader)
{
    private readonly (RpcClient Chain, Func<PrivateKey, IReadOnlyList<PrivateKey>, Felt, NodeSettings> Complete) read =
        reader.Check();

    /// <param name="testAddress">Where to send a test message; null for none.</param>
    public async Task<CheckResult[]> RunAsync(
        PrivateKey key,
        IReadOnlyList<PrivateKey> payerKeys,
        string? testAddress,
        CancellationToken cancellation
    )
    {
        var chainId = reader.ChainId() ?? await FindChainAsync(cancellation);
        var settings = read.Complete(key, payerKeys, chainId ?? Felt.Zero);
        var channels = settings.Channels.Select(create => create(TimeProvider.System)).ToList();
        try
        {
            List<Task<CheckResult>> checks =
            [
                .. reader
                    .RpcUrls()
                    .Select(url => ChainChecks.RpcAsync(url, chainId, settings.Timing.MaxBlockAge, cancellation)),
                .. settings
                    .FurtherPayers.Prepend(settings.Payer)
                    .Select(payer => ChainChecks.PayerAsync(payer, cancellation)),
                .. channels
                    .Select(channel => ChannelChecks.RunAsync(channel, cancellation))
                    .DefaultIfEmpty(Task.FromResult(ChannelChecks.None)),
                .. settings
                    .Peers.Select(peer => PeerChecks.RunAsync(peer, settings.Identity, cancellation))
                    .DefaultIfEmpty(Task.FromResult(PeerChecks.None)),
            ];
            if (testAddress is not null)
                checks.Add(ChannelChecks.SendTestAsync(channels, testAddress, cancellation));
            return await Task.WhenAll(checks);
        }
        finally
        {
            foreach (var channel in channels.OfType<IDisposable>())
                channel.Dispose();
        }
    }

    /// <summary>Null when no Starknet node answers, which the check of each then explains.</summary>
    private async Task<Felt?> FindChainAsync(CancellationToken cancellation)
    {
        try
        {
            return await read.Chain.GetChainIdAsync(cancellation);
        }
        catch (RpcException)
        {
            return null;
        }
    }
}
