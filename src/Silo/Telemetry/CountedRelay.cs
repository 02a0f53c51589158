using Guardian.Grains.Relaying;

namespace Guardian.Silo.Telemetry;

/// <summary>Counts each job for the relayers, and whether it reached the contract.</summary>
internal sealed class CountedRelay(RelayPool pool, NodeMetrics metrics) : IRelay
{
    public async Task<RelayOutcome> RelayAsync(RelayJob job)
    {
        RelayOutcome? outcome = null;
        try
        {
            return outcome = await pool.RelayAsync(job);
        }
        finally
        {
            metrics.Relay(outcome is not null);
        }
    }
}
