using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Guardian.Cluster.Tests.Monitoring;

namespace Guardian.Cluster.Tests.Settings;

[Collection(MonitoringTests.InProcess)]
public sealed class MutualTlsTests
{
    private readonly Issuer ours = new(),
        theirs = new();

    [Fact]
    public async Task Gateway_takes_backends_the_silo_port_takes_silos_and_a_backend_trusts_only_its_own_cluster()
    {
        var (silo, backend) = (ours.Issue([Issuer.Server, Issuer.Client]), ours.Issue([Issuer.Client]));
        var siloPort = Loopback.FreePort();
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var trial = await Trial.StartAsync(chain.Client, settings =>
            settings with
            {
                ClusterTls = new(silo, [ours.Certificate]),
                SiloPort = siloPort,
            }
        );

        async Task<bool> ServedAsync(X509Certificate2? certificate, Issuer trusted, int seconds = 0)
        {
            await using var wallet = new Wallet(options =>
            {
                (options.Gateways, options.ApiKey) = ([$"{trial.Gateway}"], trial.ApiKey);
                (options.Certificate, options.Authority) = (certificate, [trusted.Certificate]);
                options.Patience = TimeSpan.FromSeconds(seconds);
            });
            return await Record.ExceptionAsync(() => wallet.Client.ListAccountsAsync())
                is not GuardianException { Error: GuardianError.Unavailable };
        }

        Assert.True(await ServedAsync(backend, ours, seconds: 90));
        Assert.DoesNotContain(true, await Task.WhenAll(ServedAsync(backend, theirs, 3), ServedAsync(null, ours, 3)));

        X509Certificate2?[] strangers =
        [
            null,
            theirs.Issue([Issuer.Server, Issuer.Client]),
            ours.Issue([Issuer.Server, Issuer.Client], days: -1),
        ];
        foreach (var stranger in strangers)
        {
            Assert.False(await GreetedAsync(siloPort, stranger));
            Assert.True(await DroppedAsync(trial.Gateway.Port, stranger));
        }

        Assert.False(await GreetedAsync(siloPort, backend));
        Assert.True(await GreetedAsync(siloPort, silo));
    }

    /// <summary>A silo greets whomever it takes for another, before it is told anything.</summary>
    private static async Task<bool> GreetedAsync(int port, X509Certificate2? certificate) =>
        !await DroppedAsync(port, certificate);

    private static async Task<bool> DroppedAsync(int port, X509Certificate2? certificate)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        using var tcp = new TcpClient();
        await tcp.ConnectAsync(IPAddress.Loopback, port, patience.Token);
        await using var tls = new SslStream(tcp.GetStream());
        try
        {
            var options = new SslClientAuthenticationOptions
            {
                TargetHost = "guardian",
                AllowTlsResume = false,
                LocalCertificateSelectionCallback = (_, _, _, _, _) => certificate!,
                RemoteCertificateValidationCallback = (_, shown, _, _) => shown is not null,
            };
            await tls.AuthenticateAsClientAsync(options, patience.Token);
            return await tls.ReadAsync(new byte[1], patience.Token) == 0;
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            return true;
        }
    }
}
