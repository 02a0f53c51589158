using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;

namespace Guardian.Cluster.Tests.Manifests;

/// <summary>Puts TLS before a plain port on loopback, so that one broker serves both amqp and amqps.</summary>
internal sealed class TlsFront : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public TlsFront(X509Certificate2 certificate, int behind)
    {
        listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
                _ = ForwardAsync(await listener.AcceptTcpClientAsync(), certificate, behind);
        });
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public void Dispose() => listener.Dispose();

    private static async Task ForwardAsync(TcpClient caller, X509Certificate2 certificate, int behind)
    {
        await using var secure = new SslStream(caller.GetStream());
        await secure.AuthenticateAsServerAsync(certificate);
        using var server = new TcpClient();
        await server.ConnectAsync(IPAddress.Loopback, behind);
        await Task.WhenAny(secure.CopyToAsync(server.GetStream()), server.GetStream().CopyToAsync(secure));
    }
}
