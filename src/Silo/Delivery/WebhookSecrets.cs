using System.Security.Cryptography;
using System.Text;

namespace Guardian.Silo.Delivery;

/// <summary>Whoever can check a webhook can also sign one, so each receiving host has a secret of its own.</summary>
internal static class WebhookSecrets
{
    private const string Prefix = "whsec_";

    public static bool IsWellFormed(string secret) =>
        secret.StartsWith(Prefix, StringComparison.Ordinal)
        && Convert.TryFromBase64String(secret[Prefix.Length..], new byte[64], out var length)
        && length >= 24;

    /// <summary>HMAC-SHA256 of the host's name in lower-case ASCII, under the node's secret.</summary>
    public static string For(Uri target, Secret node) =>
        Prefix
        + Convert.ToBase64String(
            HMACSHA256.HashData(
                Convert.FromBase64String(node.Reveal()[Prefix.Length..]),
                Encoding.ASCII.GetBytes(target.IdnHost)
            )
        );
}
