using System.Collections.Concurrent;

namespace Guardian.Grains.Relaying;

/// <summary>
/// Spreads guarded accounts over the fee payers. An account always starts at the same one, so that a job asked again
/// after a crash finds the transaction that was signed for it.
/// </summary>
internal sealed class RelayPool(IGrainFactory grains, IReadOnlyList<FeePayer> payers) : IRelay
{
    private readonly ConcurrentDictionary<Call, Lazy<Task<RelayOutcome>>> running = [];

    public Task<RelayOutcome> RelayAsync(RelayJob job) =>
        // Off the caller's scheduler: the job may be shared, and must outlive the grain that asked first.
        running.GetOrAdd(job.Call, _ => new(() => Task.Run(() => RunAsync(job)))).Value;

    private async Task<RelayOutcome> RunAsync(RelayJob job)
    {
        try
        {
            var first = (int)(((Felt)job.Call.To).ToBigInteger() % payers.Count);
            List<string> problems = [];
            foreach (var payer in payers.Skip(first).Concat(payers.Take(first)))
            {
                var relayer = grains.GetGrain<IRelayerGrain>(payer.Account.Address.ToString());
                RelayReply? reply;
                do reply = await relayer.AskAsync(job);
                while (reply is null);

                if (reply.Outcome is { } outcome)
                    return outcome;
                problems.Add(reply.Problem!);
                if (!reply.PassOver)
                    break;
            }

            throw new RelayException(string.Join(' ', problems));
        }
        finally
        {
            running.TryRemove(job.Call, out _);
        }
    }
}

/// <summary>A job was neither carried out nor refused, and may be asked for again.</summary>
internal sealed class RelayException(string message) : Exception(message);
