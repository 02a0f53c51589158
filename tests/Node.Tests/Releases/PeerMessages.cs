using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Guardian.Starknet.Hashing;

namespace Guardian.Node.Tests.Releases;

/// <summary>
/// The guardian protocol's signature, written out again here. A request is good for two minutes, so a released one is
/// first checked against this formula, and then signed anew with it.
/// </summary>
internal static class PeerMessages
{
    public static void AssertSigned(Post post)
    {
        var words = post.Headers["Authorization"].Split(' ');
        Assert.Equal(Signed(post, ulong.Parse(words[2], CultureInfo.InvariantCulture)).Headers, post.Headers);
    }

    /// <summary>The same request, made now, with this edit to its ballot.</summary>
    public static Post Renewed(Post post, Action<JsonNode> edit)
    {
        var body = JsonNode.Parse(post.Body)!;
        edit(body["ballot"]!);
        return Signed(post with { Body = body.ToJsonString() }, (ulong)DateTimeOffset.UtcNow.ToUnixTimeSeconds());
    }

    private static Post Signed(Post post, ulong time)
    {
        var digest = Felt.FromBigEndianModP(SHA256.HashData(Encoding.UTF8.GetBytes($"{post.Route}\n{post.Body}")));
        var (caller, recipient) = (SampleKeys.WalletNode, SampleKeys.GuardianNode.PublicKey);
        var signature = caller.Sign(
            Poseidon.HashMany(Felt.FromShortString("Guardian request 1"), recipient, time, digest)
        );
        return post with
        {
            Headers = new() { ["Authorization"] = $"Guardian {caller.PublicKey} {time} {signature.R} {signature.S}" },
        };
    }
}
