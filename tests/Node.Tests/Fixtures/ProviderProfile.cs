using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Guardian.Node.Tests.Fixtures;

public enum Provider
{
    Pathfinder,
    Juno,
    Hosted,
}

/// <summary>What one kind of public Starknet node does on a bad day. A <see cref="FaultyProxy"/> plays it.</summary>
internal sealed class ProviderProfile(Provider provider)
{
    private const int HostedRequestsASecond = 6;

    private readonly Lock gate = new();
    private readonly Queue<long> lastSecond = [];
    private readonly Dictionary<string, int> seen = [];

    /// <summary>Refused for their rate.</summary>
    public int Refused { get; private set; }

    public int Served { get; private set; }

    /// <summary>Sends that reached the chain and were answered with an error.</summary>
    public int SpoiltSends { get; private set; }

    /// <summary>Null for a request that is answered properly.</summary>
    public Misreply? Answer(string method, JsonNode? parameters)
    {
        lock (gate)
        {
            var times = seen[$"{method} {parameters}"] = seen.GetValueOrDefault($"{method} {parameters}") + 1;
            if (
                provider == Provider.Hosted
                && (!TryAdmit() || (method == "starknet_getTransactionReceipt" && times <= 2))
            )
                return ++Refused % 2 == 0 ? new(429, HttpStatus: 429) : new(-32005);

            Served++;
            if (method.StartsWith("starknet_add", StringComparison.Ordinal))
            {
                if (times > 1)
                    return new(provider == Provider.Juno ? 52 : 59);
                SpoiltSends++;
                return new(
                    provider switch
                    {
                        Provider.Pathfinder => 63,
                        Provider.Juno => -32603,
                        _ => 59,
                    },
                    Forwards: true
                );
            }

            var isPreConfirmed = parameters is JsonObject named && $"{named["block_id"]}" == "pre_confirmed";
            return isPreConfirmed && provider != Provider.Hosted
                ? new(provider == Provider.Pathfinder ? -32603 : 24)
                : null;
        }
    }

    private bool TryAdmit()
    {
        while (lastSecond.TryPeek(out var oldest) && Stopwatch.GetElapsedTime(oldest) >= TimeSpan.FromSeconds(1))
            lastSecond.Dequeue();
        if (lastSecond.Count >= HostedRequestsASecond)
            return false;

        lastSecond.Enqueue(Stopwatch.GetTimestamp());
        return true;
    }

    /// <param name="Forwards">Whether the chain gets the request all the same.</param>
    internal sealed record Misreply(int Code, int HttpStatus = 200, bool Forwards = false);
}
