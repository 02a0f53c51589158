using System.Net;
using System.Text.Json;
using Guardian.Grains.Guardians;
using Guardian.Protocol;

namespace Guardian.Silo.Peers;

/// <summary>Asks another operator's node who it is, and whether it accepts this one. Neither changes anything there.</summary>
internal sealed class PeerProbe : IDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler { AllowAutoRedirect = false })
    {
        MaxResponseContentBufferSize = 16 << 10,
        Timeout = TimeSpan.FromSeconds(15),
    };

    /// <summary>Null when it has no such route, as version 0.1.0 has not.</summary>
    /// <exception cref="IOException">It is out of reach, or is no Guardian node.</exception>
    public async Task<NodeIdentity?> IdentifyAsync(Uri url, CancellationToken cancellation)
    {
        try
        {
            using var reply = await http.GetAsync(new Uri(url, PeerProtocol.Identity), cancellation);
            if (reply.StatusCode == HttpStatusCode.NotFound)
                return null;
            if (!reply.IsSuccessStatusCode)
                throw new IOException($"{url} answered {(int)reply.StatusCode}.");
            var body = await reply.Content.ReadAsByteArrayAsync(cancellation);
            return JsonSerializer.Deserialize<NodeIdentity>(body, ProtocolJson.Options) ?? throw new JsonException();
        }
        catch (Exception error)
            when (error is HttpRequestException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new IOException($"{url} is out of reach: {error.GetBaseException().Message.TrimEnd('.')}.");
        }
        catch (JsonException)
        {
            throw new IOException($"{url} is not a Guardian node.");
        }
    }

    /// <inheritdoc cref="RemoteGuardian.CheckAcceptedAsync"/>
    public Task CheckAcceptedAsync(Peer peer, IVoteSigner identity, CancellationToken cancellation) =>
        new RemoteGuardian(http, peer, identity, TimeProvider.System).CheckAcceptedAsync(cancellation);

    public void Dispose() => http.Dispose();
}
