using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Guardian.Silo;

/// <summary>Checks the certificate of the broker or the mail server.</summary>
internal static class ServerTrust
{
    /// <param name="authority">Trusted in place of the system's, when given.</param>
    public static bool Accepts(X509Chain? shown, SslPolicyErrors errors, X509Certificate2Collection? authority)
    {
        if (authority is null)
            return errors == SslPolicyErrors.None;
        if ((errors & ~SslPolicyErrors.RemoteCertificateChainErrors) != 0 || shown?.ChainElements is not [var leaf, ..])
            return false;

        using var chain = new X509Chain { ChainPolicy = shown.ChainPolicy.Clone() };
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authority);
        return chain.Build(leaf.Certificate);
    }
}
