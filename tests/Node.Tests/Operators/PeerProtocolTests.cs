using System.Net;
using System.Text;
using System.Text.Json;
using Guardian.Protocol;
using Guardian.Silo.Http;
using Guardian.Silo.Peers;

namespace Guardian.Node.Tests.Operators;

[Collection(FourProcesses.Name)]
public sealed class PeerProtocolTests(Networks networks)
{
    [Fact]
    public async Task Only_a_peers_fresh_signature_on_this_request_to_this_node_is_taken()
    {
        var network = await networks.GetAsync(ChainKind.Sandbox);
        var (wallet, guardian) = (network.Wallet.Key, network.Guardians[0]);

        Assert.Equal(HttpStatusCode.BadRequest, await SendAsync(guardian, "{}", Sign(wallet, guardian, "{}")));
        Assert.Equal(HttpStatusCode.Unauthorized, await SendAsync(guardian, "{}", null));
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            await SendAsync(guardian, "{}", Sign(PrivateKey.Generate(), guardian, "{}"))
        );
        Assert.Equal(HttpStatusCode.Unauthorized, await SendAsync(guardian, "{ }", Sign(wallet, guardian, "{}")));
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            await SendAsync(guardian, "{}", Sign(wallet, network.Guardians[1], "{}"))
        );
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            await SendAsync(guardian, "{}", Sign(wallet, guardian, "{}", age: 180))
        );
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            await SendAsync(guardian, "{}", Sign(wallet, guardian, "{}", route: PeerProtocol.Endorsements))
        );
    }

    [Theory]
    [InlineData("null")]
    [InlineData("[")]
    [InlineData("""{"ballot":null}""")]
    [InlineData(
        """{"ballot":{"chain_id":"0x1","account":"0x1","action":{},"epoch":0,"salt":"0x1","expiry":"2030-01-01T00:00:00Z"}}"""
    )]
    [InlineData(
        """{"ballot":{"chain_id":"0x1","account":"0x1","action":{"type":"steal"},"epoch":0,"salt":"0x1","expiry":"2030-01-01T00:00:00Z"}}"""
    )]
    public async Task Malformed_body_is_a_bad_request(string body)
    {
        var network = await networks.GetAsync(ChainKind.Sandbox);
        Assert.Equal(
            HttpStatusCode.BadRequest,
            await SendAsync(network.Guardians[0], body, Sign(network.Wallet.Key, network.Guardians[0], body))
        );
    }

    [Fact]
    public async Task Oversized_overdeep_and_overfrequent_requests_are_refused()
    {
        var network = await networks.GetAsync(ChainKind.Sandbox);
        var (peer, guardian) = (network.Guardians[1].Key, network.Guardians[0]);
        var (large, deep) = (
            new string(' ', Limits.MaxBodyBytes + 1),
            $"{{\"x\":{new string('[', 40)}{new string(']', 40)}}}"
        );

        Assert.Equal(
            HttpStatusCode.RequestEntityTooLarge,
            await SendAsync(guardian, large, Sign(peer, guardian, large))
        );
        Assert.Equal(HttpStatusCode.BadRequest, await SendAsync(guardian, deep, Sign(peer, guardian, deep)));

        // The peer's own allowance runs out long before that of its address.
        var signature = Sign(peer, guardian, "{}");
        await Eventually.True("the limit", async () =>
            (await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => SendAsync(guardian, "{}", signature)))).Contains(
                HttpStatusCode.TooManyRequests
            )
        );

        // More than a second adds to the allowance, and for no account, so that they cost the guardian little.
        var freeze = JsonSerializer.Serialize(
            new SignedBallot(new(1u, new(2u), new Freeze(), 0, 3u, DateTimeOffset.UtcNow)),
            ProtocolJson.Options
        );
        signature = Sign(peer, guardian, freeze);
        var locks = await Task.WhenAll(
            Enumerable.Range(0, PeerRoutes.Burst).Select(_ => SendAsync(guardian, freeze, signature))
        );
        Assert.All(locks, status => Assert.Equal(HttpStatusCode.NotFound, status));
        Assert.Equal(
            HttpStatusCode.BadRequest,
            await SendAsync(guardian, "{}", Sign(network.Wallet.Key, guardian, "{}"))
        );
    }

    [Fact]
    public async Task No_operators_database_or_log_holds_a_guardians_private_key()
    {
        var network = await networks.GetAsync(ChainKind.Sandbox);
        var user = await network.EnrolAsync();
        await network.Client.DenyAsync(user, await user.RobAsync());
        await user.OnChainAsync("the rotation", state => state.IsRotated);

        var kept = string.Concat(
            network.Operators.SelectMany(node => node.Folder.GetFiles().Select(Read).Append(node.Log))
        );
        foreach (var key in network.Guardians.Select(guardian => guardian.Key))
        {
            var secret = new byte[32];
            key.ExportBigEndian(secret);
            Assert.Contains(key.PublicKey.ToString()[2..], kept);
            Assert.DoesNotContain(Convert.ToHexStringLower(secret).TrimStart('0'), kept);
            Assert.DoesNotContain(Encoding.Latin1.GetString(secret), kept, StringComparison.Ordinal);
        }

        static string Read(FileInfo file)
        {
            using var reader = new StreamReader(
                file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite),
                Encoding.Latin1
            );
            return reader.ReadToEnd();
        }
    }

    private static string Sign(
        PrivateKey key,
        Operator to,
        string body,
        ulong age = 0,
        string route = PeerProtocol.Votes
    )
    {
        var time = (ulong)DateTimeOffset.UtcNow.ToUnixTimeSeconds() - age;
        var signature = key.Sign(PeerProtocol.RequestHash(to.Key.PublicKey, route, time, Encoding.UTF8.GetBytes(body)));
        return $"{key.PublicKey} {time} {signature.R} {signature.S}";
    }

    private static async Task<HttpStatusCode> SendAsync(Operator to, string body, string? signature)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(to.Url, PeerProtocol.Votes))
        {
            Content = new StringContent(body, Encoding.UTF8, "application/json"),
            Headers =
            {
                Authorization = signature is null ? null : new(PeerProtocol.Scheme, signature),
                ExpectContinue = body.Length > 1000,
            },
        };
        using var reply = await Peers.Http.SendAsync(request);
        return reply.StatusCode;
    }
}
