using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Guardian.Cluster.Tests.Fixtures;

/// <summary>A certificate authority, which issues what cert-manager would.</summary>
internal sealed class Issuer
{
    public const string Server = "1.3.6.1.5.5.7.3.1",
        Client = "1.3.6.1.5.5.7.3.2";

    public Issuer()
    {
        var request = Request($"Authority {Guid.NewGuid():N}", ECDsa.Create(ECCurve.NamedCurves.nistP256));
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, critical: true));
        Certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-9), DateTimeOffset.UtcNow.AddDays(99));
    }

    public X509Certificate2 Certificate { get; }

    public string Pem => Certificate.ExportCertificatePem();

    public static string KeyPem(X509Certificate2 issued) => issued.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem();

    /// <summary>With its key, and for the address 127.0.0.1.</summary>
    public X509Certificate2 Issue(string[] purposes, int days = 30, string? revocationList = null)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (Request("guardian", key), new SubjectAlternativeNameBuilder());
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension([.. purposes.Select(purpose => new Oid(purpose))], critical: false)
        );
        if (revocationList is not null)
            request.CertificateExtensions.Add(
                CertificateRevocationListBuilder.BuildCrlDistributionPointExtension([revocationList])
            );
        var now = DateTimeOffset.UtcNow;
        return request
            .Create(Certificate, now.AddDays(-8), now.AddDays(days), RandomNumberGenerator.GetBytes(16))
            .CopyWithPrivateKey(key);
    }

    /// <summary>The files of a Secret that holds this certificate.</summary>
    public Dictionary<string, string> Files(X509Certificate2 issued) =>
        new()
        {
            ["tls.crt"] = issued.ExportCertificatePem(),
            ["tls.key"] = KeyPem(issued),
            ["ca.crt"] = Pem,
        };

    private static CertificateRequest Request(string name, ECDsa key) =>
        new($"CN={name}", key, HashAlgorithmName.SHA256);
}
