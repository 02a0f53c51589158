using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using MassTransit;

namespace Guardian.Silo.Delivery;

/// <summary>Checks the broker's certificate. MassTransit accepts one with a broken chain unless told not to.</summary>
internal static class BrokerTrust
{
    public static void Apply(IRabbitMqSslConfigurator tls, X509Certificate2Collection? authority) =>
        tls.CertificateValidationCallback = (_, _, chain, errors) => Accepts(chain, errors, authority);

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
