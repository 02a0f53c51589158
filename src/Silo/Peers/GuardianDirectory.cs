using Guardian.Grains.Guardians;

namespace Guardian.Silo.Peers;

internal sealed class GuardianDirectory(NodeSettings settings, TimeProvider clock) : IGuardianDirectory, IDisposable
{
    private const int MaxReplyBytes = 16 << 10;

    private readonly HttpClient http = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(2) }
    )
    {
        MaxResponseContentBufferSize = MaxReplyBytes,
    };

    public IVoteSigner? FindSigner(PublicKey key) =>
        settings.HostedGuardians.Prepend(settings.Identity).FirstOrDefault(signer => signer.Key == key);

    public IGuardian? FindRemote(PublicKey key) =>
        settings.Peers.FirstOrDefault(peer => peer.Key == key && peer.Url is not null) is { } found
            ? new RemoteGuardian(http, found, settings.Identity, clock)
            : null;

    public void Dispose() => http.Dispose();
}
