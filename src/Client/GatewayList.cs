using System.Net;
using System.Net.Sockets;
using Guardian.Protocol.Network;
using Orleans.Messaging;

namespace Guardian.Client;

/// <summary>Finds the silos by name, so that a backend needs no access to the cluster's database.</summary>
internal sealed class GatewayList(IList<string> gateways) : IGatewayListProvider
{
    public static readonly TimeSpan Refresh = TimeSpan.FromSeconds(3);

    public TimeSpan MaxStaleness => Refresh;

    public bool IsUpdatable => true;

    /// <summary>Null for anything but host:port.</summary>
    public static Uri? Parse(string? gateway) =>
        Uri.TryCreate($"tcp://{gateway?.Trim()}", UriKind.Absolute, out var url)
        && url is { Port: > 0, UserInfo: "", PathAndQuery: "/" }
            ? url
            : null;

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public async Task<IList<Uri>> GetGateways()
    {
        var named = gateways.DefaultIfEmpty($"127.0.0.1:{WireFormat.DefaultGatewayPort}");
        var found = await Task.WhenAll(named.Select(gateway => FindAsync(Parse(gateway)!))).ConfigureAwait(false);
        return [.. found.SelectMany(silos => silos).Distinct().Select(silo => silo.ToGatewayUri())];
    }

    private static async Task<IEnumerable<IPEndPoint>> FindAsync(Uri gateway)
    {
        try
        {
            var addresses = await Dns.GetHostAddressesAsync(gateway.DnsSafeHost).ConfigureAwait(false);
            return addresses.Select(address => new IPEndPoint(address, gateway.Port));
        }
        catch (SocketException)
        {
            // A Kubernetes service's name does not resolve while none of its silos is ready.
            return [];
        }
    }
}
