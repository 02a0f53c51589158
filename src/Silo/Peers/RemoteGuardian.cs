using System.Text.Json;
using Guardian.Grains.Guardians;
using Guardian.Protocol;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Silo.Peers;

/// <summary>
/// Another operator's guardian, over HTTPS. Its replies are untrusted, and the account's rules check them.
/// </summary>
internal sealed class RemoteGuardian(HttpClient http, Peer peer, IVoteSigner identity, TimeProvider clock) : IGuardian
{
    public async Task<GuardianReply> AskAsync(SignedBallot request, CancellationToken cancellation)
    {
        try
        {
            var reply = await PostAsync(PeerProtocol.Votes, request, cancellation);
            return JsonSerializer.Deserialize<GuardianReply>(reply, ProtocolJson.Options) ?? throw new JsonException();
        }
        catch (HttpRequestException error)
        {
            return GuardianReply.No(AbstentionKind.Unreachable, error.Message);
        }
        catch (JsonException)
        {
            return GuardianReply.No(AbstentionKind.Unreachable, "Its reply is not in the guardian protocol.");
        }
    }

    public async Task ForwardAsync(SignedBallot endorsed, CancellationToken cancellation)
    {
        try
        {
            await PostAsync(PeerProtocol.Endorsements, endorsed, cancellation);
        }
        catch (HttpRequestException error)
        {
            // Orleans cannot carry the inner exceptions of a socket.
            throw new IOException(error.Message);
        }
    }

    /// <summary>
    /// Signs a request that holds no ballot. Every version checks the signature first, so 400 means that it was accepted.
    /// </summary>
    /// <exception cref="HttpRequestException">Any other reply.</exception>
    public async Task CheckAcceptedAsync(CancellationToken cancellation)
    {
        try
        {
            await PostAsync(PeerProtocol.Votes, "{}"u8.ToArray(), cancellation);
        }
        catch (HttpRequestException error) when (error.StatusCode == System.Net.HttpStatusCode.BadRequest)
        {
            return;
        }

        throw new HttpRequestException("Its reply is not in the guardian protocol.");
    }

    private Task<byte[]> PostAsync(string route, SignedBallot ballot, CancellationToken cancellation) =>
        PostAsync(route, JsonSerializer.SerializeToUtf8Bytes(ballot, ProtocolJson.Options), cancellation);

    private async Task<byte[]> PostAsync(string route, byte[] body, CancellationToken cancellation)
    {
        var time = (ulong)clock.GetUtcNow().ToUnixTimeSeconds();
        var signature = await identity.SignAsync(PeerProtocol.RequestHash(peer.Key, route, time, body), cancellation);
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(peer.Url!, route))
        {
            Content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } },
            Headers =
            {
                Authorization = new(PeerProtocol.Scheme, $"{identity.Key} {time} {signature.R} {signature.S}"),
            },
        };
        using var reply = await http.SendAsync(request, cancellation);
        var content = await reply.Content.ReadAsByteArrayAsync(cancellation);
        return reply.IsSuccessStatusCode
            ? content
            : throw new HttpRequestException(
                $"It answered {(int)reply.StatusCode}. {Detail(content)}".TrimEnd(),
                null,
                reply.StatusCode
            );
    }

    /// <summary>
    /// The sentence in a problem's details, cut short and with nothing in it that could forge a line of a log.
    /// </summary>
    private static string Detail(byte[] problem)
    {
        try
        {
            var detail = JsonSerializer.Deserialize<Problem>(problem, ProtocolJson.Options)?.Detail ?? "";
            return string.Concat(detail.Take(180).Select(c => c is >= ' ' and <= '~' ? c : '?'));
        }
        catch (JsonException)
        {
            return "";
        }
    }

    private sealed record Problem(string Detail);
}
