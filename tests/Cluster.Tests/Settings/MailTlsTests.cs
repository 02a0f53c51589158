using System.Security.Cryptography.X509Certificates;
using Guardian.Grains.Notices;
using Guardian.Silo.Channels.Email;

namespace Guardian.Cluster.Tests.Settings;

public sealed class MailTlsTests
{
    private static readonly Notice Notice = new(
        "msg_1",
        default,
        NoticeKind.WasThisYou,
        "email",
        "ada@example.org",
        "Title",
        [],
        null,
        DateTimeOffset.UtcNow
    );

    [Fact]
    public async Task Mail_leaves_over_tls_when_the_revocation_list_is_out_of_reach_and_a_strangers_certificate_is_named()
    {
        var issuer = new Issuer();
        using var blocked = Loopback.Reserve();
        using var issued = issuer.Issue([Issuer.Server], revocationList: $"http://{blocked.LocalEndPoint}/list.crl");
        await using var server = new MailServer();
        server.Start(issued);
        Task SendAsync(Issuer trusted) =>
            new EmailChannel(
                new("127.0.0.1", server.Port, "wallet@example.org")
                {
                    Authority = [X509Certificate2.CreateFromPem(trusted.Pem)],
                }
            ).SendAsync(Notice, null, default);

        var error = await Assert.ThrowsAsync<IOException>(() => SendAsync(new()));
        Assert.StartsWith("The mail server's certificate is not trusted (RemoteCertificateChainErrors", error.Message);
        Assert.Empty(server.To(Notice.To, "wallet"));

        await SendAsync(issuer);
        await server.ReceivesAsync(Notice.To, "Title");
        Assert.True(server.LastWasEncrypted);
    }
}
