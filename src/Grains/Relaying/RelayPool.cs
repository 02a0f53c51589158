namespace Guardian.Grains.Relaying;

internal sealed class RelayPool(IGrainFactory grains, FeePayer payer) : IRelay
{
    public Task<RelayOutcome> RelayAsync(RelayJob job) =>
        grains.GetGrain<IRelayerGrain>(payer.Account.Address.ToString()).RelayAsync(job.Call);
}
