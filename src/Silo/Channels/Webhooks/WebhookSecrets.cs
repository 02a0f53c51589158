using System.Security.Cryptography;
using System.Text;
using Guardian.Protocol.Input;
using Guardian.Silo.Settings;

namespace Guardian.Silo.Channels.Webhooks;

/// <summary>Whoever can check a webhook can also sign one, so each receiving host has a secret of its own.</summary>
internal static class WebhookSecrets
{
    private const string Prefix = "whsec_";

    /// <summary>The node's own secret, from which each host's is derived.</summary>
    public static Secret Read(NodeSecrets secrets, string because) =>
        secrets.Needed("GUARDIAN_WEBHOOK_SECRET", because).Trim() is var secret
        && secret.StartsWith(Prefix, StringComparison.Ordinal)
        && Convert.TryFromBase64String(secret[Prefix.Length..], new byte[64], out var length)
        && length >= 24
            ? new(secret)
            : throw new InputException(
                "GUARDIAN_WEBHOOK_SECRET must be whsec_ and then 24 to 64 random bytes in base64."
            );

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
