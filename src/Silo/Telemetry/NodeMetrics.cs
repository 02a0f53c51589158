using System.Diagnostics.Metrics;
using Guardian.Grains.Notices;

namespace Guardian.Silo.Telemetry;

/// <summary>
/// Counts this silo's deliveries, peer requests and relayed calls, by outcome. No label names a user.
/// </summary>
internal sealed class NodeMetrics
{
    public const string Name = "Guardian";

    private readonly Counter<long> deliveries,
        guardianRequests,
        relays;

    public NodeMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(Name);
        deliveries = meter.CreateCounter<long>("guardian.deliveries", description: "Attempts to deliver a message.");
        guardianRequests = meter.CreateCounter<long>("guardian.peer.requests", description: "Requests to guardians.");
        relays = meter.CreateCounter<long>("guardian.relays", description: "Attempts to put a call on the chain.");
    }

    /// <summary>Prometheus sees no increase in a series that first appears at one, so each starts at zero.</summary>
    public void StartAtZero(IEnumerable<Peer> peers, NoticeChannels channels)
    {
        foreach (var succeeded in new[] { true, false })
        {
            foreach (var channel in channels.All)
                Delivery(channel.Name, succeeded, 0);
            foreach (var peer in peers.Where(peer => peer.Url is not null))
                GuardianRequest(peer, succeeded, 0);
            Relay(succeeded, 0);
        }
    }

    public void Delivery(string channel, bool succeeded, int count = 1) =>
        deliveries.Add(count, new("channel", channel), Outcome(succeeded));

    /// <param name="succeeded">A refusal is a reply too.</param>
    public void GuardianRequest(Peer peer, bool succeeded, int count = 1) =>
        guardianRequests.Add(count, new("peer", peer.Name), Outcome(succeeded));

    /// <param name="succeeded">Whether the contract gave a verdict, of either kind.</param>
    public void Relay(bool succeeded, int count = 1) => relays.Add(count, Outcome(succeeded));

    private static KeyValuePair<string, object?> Outcome(bool succeeded) => new("outcome", succeeded ? "ok" : "failed");
}
