using System.Net;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Guardian.Cli.Tests;
using Guardian.Silo;
using Guardian.Silo.Settings;
using Guardian.Silo.Storage;

namespace Guardian.Cluster.Tests.Settings;

/// <summary>No node starts here: each of these is refused, or only read, before any address is used.</summary>
public sealed class ClusterSettingsTests : IDisposable
{
    private const string Postgres = """ "postgres": {"host": "127.0.0.1", "user": "guardian"} """;
    private const string Tls =
        """ "cluster_tls": {"certificate": "tls.crt", "key": "tls.key", "authority": "ca.crt"} """;

    private readonly Shell shell = new() { Variables = { ["GUARDIAN_POSTGRES_PASSWORD"] = "hunter2" } };
    private readonly Issuer authority = new();

    [Theory]
    [InlineData(Postgres, "postgres is set, so cluster_tls is needed")]
    [InlineData(""" "address": "10.1.2.3" """, "address is not on loopback, so cluster_tls is needed")]
    [InlineData(""" "address": "10.1.2.3", "development": false """, "cluster_tls is needed")]
    [InlineData(Tls, "cluster_tls.certificate is missing")]
    [InlineData(""" "cluster_tls": {"certificate": "a", "key": "b"} """, "'cluster_tls' lacks 'authority'")]
    [InlineData(""" "address": "0.0.0.0" """, "address must be the IP address")]
    [InlineData(""" "address": "10" """, "address must be the IP address")]
    [InlineData(""" "proxies": ["10.0.0.0/8", "10.0.0.0/33"] """, "proxies[1] must be")]
    [InlineData(""" "monitoring": {"listen": "9464"} """, "monitoring.listen must be")]
    [InlineData(""" "monitoring": {"otlp": "http://a:hunter2@localhost"} """, "monitoring.otlp must be")]
    [InlineData(""" "monitoring": {"trace_share": 10} """, "monitoring.trace_share must be from 0 to 1")]
    [InlineData(""" "monitoring": {"logs": "xml"} """, "monitoring.logs must be text or json")]
    [InlineData(""" "timing": {"probe_seconds": 0} """, "timing.probe_seconds must be")]
    [InlineData($"""{Postgres}, "database": "a.db" """, "cannot go with postgres")]
    [InlineData(""" "postgres": {"host": "postgres://a:hunter2@localhost", "user": "a"} """, "postgres.host must be")]
    [InlineData(""" "postgres": {"host": "localhost", "user": "a", "password": "hunter2"} """, "is not a setting")]
    public async Task Wrong_setting_is_named(string settings, string expected) =>
        Assert.Contains(expected, await RefusalAsync(settings));

    [Fact]
    public async Task Missing_secret_is_named_and_never_repeated()
    {
        shell.Variables.Clear();
        Assert.Contains("GUARDIAN_POSTGRES_PASSWORD is needed", await RefusalAsync(Postgres));

        shell.Variables["GUARDIAN_POSTGRES_PASSWORD_FILE"] = "hunter2";
        Assert.Contains("that GUARDIAN_POSTGRES_PASSWORD_FILE names does not exist", await RefusalAsync(Postgres));

        shell.Variables["GUARDIAN_POSTGRES_PASSWORD"] = "hunter2";
        Assert.Contains("not both", await RefusalAsync(Postgres));
    }

    [Fact]
    public async Task Certificate_that_the_other_silos_would_turn_away_is_refused_at_start()
    {
        Save(authority.Issue([Issuer.Client]));
        Assert.Contains("for both server and client authentication", await RefusalAsync(Tls));
        Save(new Issuer().Issue([Issuer.Server, Issuer.Client]));
        Assert.Contains("issued by cluster_tls.authority", await RefusalAsync(Tls));
        Save(authority.Issue([Issuer.Server, Issuer.Client], days: -1));
        Assert.Contains("must be in date", await RefusalAsync(Tls));
        shell.Save("ca.crt", "not PEM");
        Assert.Contains("cluster_tls.authority must be a PEM file", await RefusalAsync(Tls));
    }

    [Fact]
    public void Node_is_on_loopback_until_it_is_given_an_address()
    {
        var plain = Read(""" "chain": "SN_MAIN" """);
        Assert.Equal((IPAddress.Loopback, IPAddress.Loopback), (plain.Address, plain.Listen.Address));
        Assert.Equal((null, null, false), (plain.Monitoring.Listen, plain.Monitoring.Otlp, plain.StartsWithoutChain));

        Save(authority.Issue([Issuer.Server, Issuer.Client]));
        shell.Variables["GUARDIAN_ADDRESS"] = "127.1.2.3";
        var pod = Read($"""{Postgres}, {Tls}, "address": "127.0.0.9", "listen": ":80", "proxies": "10.0.0.7" """);
        Assert.Equal(("127.1.2.3", "127.1.2.3:80"), ($"{pod.Address}", $"{pod.Listen}"));
        Assert.Equal([IPNetwork.Parse("10.0.0.7/32")], pod.Proxies);
        Assert.True(pod.ClusterTls!.Certificate.HasPrivateKey);
        Assert.DoesNotContain("hunter2", $"{pod}");
    }

    [Fact]
    public void Development_needs_no_certificate_and_a_database_elsewhere_still_gets_tls()
    {
        var settings = Read(""" "postgres": {"host": "db.example", "user": "a"}, "development": true """);

        Assert.Null(settings.ClusterTls);
        Assert.True(Assert.IsType<PostgresSettings>(settings.Database).Tls);
    }

    [Fact]
    public void Broker_is_trusted_only_under_its_own_name_and_authority()
    {
        using var shown = new X509Chain { ChainPolicy = { RevocationMode = X509RevocationMode.NoCheck } };
        Assert.False(shown.Build(authority.Issue([Issuer.Server])));
        const SslPolicyErrors Unknown = SslPolicyErrors.RemoteCertificateChainErrors;

        Assert.True(ServerTrust.Accepts(shown, Unknown, [authority.Certificate]));
        Assert.False(ServerTrust.Accepts(shown, Unknown, null));
        Assert.False(ServerTrust.Accepts(shown, Unknown, [new Issuer().Certificate]));
        Assert.False(
            ServerTrust.Accepts(shown, Unknown | SslPolicyErrors.RemoteCertificateNameMismatch, [authority.Certificate])
        );
    }

    public void Dispose() => shell.Dispose();

    private void Save(X509Certificate2 certificate)
    {
        foreach (var (name, pem) in authority.Files(certificate))
            shell.Save(name, pem);
    }

    private string Write(string settings) =>
        shell.Save(
            "guardian.json",
            $$"""
            {"rpc": "http://127.0.0.1:1/", "keystore": "k", "relayer": {"account": "0x1", "keystore": "r"}, {{settings}} }
            """
        );

    private NodeSettings Read(string settings)
    {
        var (path, key) = (Write(settings), PrivateKey.Generate());
        return new SettingsReader(path, NodeConfig.Load(path), shell.Variables.GetValueOrDefault)
            .Check()
            .Complete(key, [key], ChainIds.Sepolia);
    }

    private async Task<string> RefusalAsync(string settings)
    {
        var error = await shell.FailsAsync("serve", "--config", Write(settings));
        Assert.DoesNotContain("hunter2", error);
        return error;
    }
}
