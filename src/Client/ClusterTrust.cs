using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace Guardian.Client;

/// <summary>
/// Mutual TLS as both ends have it. Silos' addresses change, so no name is checked: a silo is whoever has a certificate
/// for server authentication from the cluster's own authority.
/// </summary>
internal static class ClusterTrust
{
    public const string ServerAuthentication = "1.3.6.1.5.5.7.3.1",
        ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    public static TlsOptions Options(X509Certificate2 own, X509Certificate2Collection authority, bool peerIsSilo)
    {
        var purpose = peerIsSilo ? ServerAuthentication : ClientAuthentication;
        return new()
        {
            LocalCertificate = own,
            ClientCertificateMode = RemoteCertificateMode.RequireCertificate,
            RemoteCertificateMode = RemoteCertificateMode.RequireCertificate,

            // A certificate that states no purpose counts as good for all, which would let a backend in as a silo.
            RemoteCertificateValidation = (peer, _, errors) =>
                (errors & ~SslPolicyErrors.RemoteCertificateNameMismatch) == 0 && States(peer, purpose),
            OnAuthenticateAsClient = (_, options) =>
            {
                options.TargetHost = "guardian";
                ((SslClientAuthenticationOptions)options.SslClientAuthenticationOptions).CertificateChainPolicy =
                    Only();
            },
            OnAuthenticateAsServer = (_, options) =>
                ((SslServerAuthenticationOptions)options.SslServerAuthenticationOptions).CertificateChainPolicy =
                    Only(),
        };

        X509ChainPolicy Only()
        {
            var policy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            };
            policy.CustomTrustStore.AddRange(authority);
            return policy;
        }
    }

    public static bool States(X509Certificate2 certificate, string purpose) =>
        certificate
            .Extensions.OfType<X509EnhancedKeyUsageExtension>()
            .Any(usages =>
                usages.EnhancedKeyUsages.Cast<System.Security.Cryptography.Oid>().Any(usage => usage.Value == purpose)
            );
}
