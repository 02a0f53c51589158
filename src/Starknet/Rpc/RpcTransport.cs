using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Rpc;

/// <summary>
/// JSON-RPC 2.0 over HTTP, to one Starknet node. It never retries: only the caller knows whether that is safe.
/// </summary>
internal sealed class RpcTransport
{
    // The most that is allocated up front for a reply, whatever its Content-Length claims.
    private const int MaxPreallocatedBytes = 4 << 20;

    // An execution error nests once for each call, and Starknet allows 50 of those.
    private static readonly JsonDocumentOptions ReplyOptions = new() { MaxDepth = 256 };

    // Limits Retry-After, so that one wrong header cannot stop all requests for a day.
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromMinutes(10);

    private static readonly HttpClient Shared = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            AutomaticDecompression = DecompressionMethods.All,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        }
    )
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    private readonly RpcOptions options;
    private long lastId;

    public RpcTransport(Uri url, RpcOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(options.Timeout, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.MaxReplyBytes);
        Url = new NodeUrl(url);
        this.options = options;
    }

    public NodeUrl Url { get; }

    public async Task<T> RequestAsync<T>(RpcRequest<T> call, CancellationToken cancellation)
    {
        var (method, parameters, read, scan) = call;
        var id = Interlocked.Increment(ref lastId);
        var request = new JsonObject
        {
            ["jsonrpc"] = "2.0",
            ["id"] = id,
            ["method"] = method,
        };
        // A JSON node has one parent, so a request that is sent again needs a copy.
        request["params"] = parameters?.Parent is null ? parameters ?? new JsonArray() : parameters.DeepClone();
        var (status, body) = await PostAsync(method, request, cancellation).ConfigureAwait(false);
        try
        {
            if (scan is not null && status == HttpStatusCode.OK && TryScanReply(body.Bytes, id, scan) is { } scanned)
                return scanned.Value!;

            var reply = JsonField.Parse(body.Bytes, ReplyOptions);
            if (reply.Optional("error") is { } error)
                throw Refusal(method, error);
            if (status != HttpStatusCode.OK)
                throw BadStatus(method, status);
            if (reply["id"].UInt64() != (ulong)id)
                throw reply["id"].Unexpected($"the request's, {id}");

            // A null result is valid, but the indexer would report it as missing.
            var present = reply.Element.TryGetProperty("result", out var result);
            return read(present ? new(result, reply, "result") : reply["result"]);
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException)
        {
            throw status == HttpStatusCode.OK
                ? Unavailable(method, $"its reply is malformed. {Url.Redact(error.Message)}")
                : BadStatus(method, status);
        }
        finally
        {
            body.Dispose();
        }
    }

    public NodeUnavailableException Unavailable(string method, string cause) =>
        new($"The node at {Url} failed {method}: {cause}");

    private static StrongBox<T>? TryScanReply<T>(ReadOnlySpan<byte> reply, long id, Scan<T> scan) =>
        JsonScanner.TryScan(reply, ReplyOptions.MaxDepth, (ref json) =>
        {
            (StrongBox<T>? result, ulong? answered) = (null, null);
            for (json.EnterObject(); json.NextProperty(out var name); )
            {
                if (name.SequenceEqual("result"u8))
                    result = new(scan(ref json));
                else if (name.SequenceEqual("id"u8))
                    answered = json.UInt64();
                else if (name.SequenceEqual("error"u8))
                    return null;
                else
                    json.Skip();
            }

            return answered == (ulong)id ? result : null;
        });

    private async Task<(HttpStatusCode, ReplyBuffer)> PostAsync(
        string method,
        JsonObject body,
        CancellationToken cancellation
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(options.Timeout);
        using var request = Url.NewPost();
        request.Content = new ByteArrayContent(JsonSerializer.SerializeToUtf8Bytes(body));
        request.Content.Headers.ContentType = new("application/json");
        try
        {
            using var response = await (options.HttpClient ?? Shared)
                .SendAsync(request, HttpCompletionOption.ResponseHeadersRead, deadline.Token)
                .ConfigureAwait(false);

            // These come from a gateway in front of the node, and say nothing about the request itself.
            if ((int)response.StatusCode is 429 or > 500)
                throw BadStatus(method, response.StatusCode, RetryAfter(response));
            var reply = await ReadBodyAsync(method, response.Content, deadline.Token).ConfigureAwait(false);
            return (response.StatusCode, reply);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw Unavailable(method, $"no reply within {options.Timeout.TotalSeconds} s.");
        }
        catch (Exception error)
            when (error is HttpRequestException or IOException or InvalidDataException or InvalidOperationException)
        {
            // The last two are how the decompressors refuse a body. Neither the exception nor its message is passed
            // on, since a handler may have put the URL in them.
            var cause = error switch
            {
                { InnerException: SocketException socket } => socket.SocketErrorCode.ToString(),
                HttpRequestException http => http.HttpRequestError.ToString(),
                _ => "a broken reply",
            };
            throw Unavailable(method, $"the connection failed ({cause}).");
        }
    }

    // A read that fails may still be writing to its array, so that one is left to the collector and not to the pool.
    private async Task<ReplyBuffer> ReadBodyAsync(string method, HttpContent content, CancellationToken cancellation)
    {
        using var stream = await content.ReadAsStreamAsync(cancellation).ConfigureAwait(false);
        var body = new ReplyBuffer((int)Math.Min(content.Headers.ContentLength ?? 0, MaxPreallocatedBytes) + 4096);
        while (await body.ReadMoreAsync(stream, cancellation).ConfigureAwait(false))
        {
            if (body.Length > options.MaxReplyBytes)
                throw Unavailable(method, $"its reply is larger than the limit of {options.MaxReplyBytes} bytes.");
        }

        return body;
    }

    private TimeSpan? RetryAfter(HttpResponseMessage response)
    {
        var header = response.Headers.RetryAfter;
        var pause = header?.Delta ?? header?.Date - (response.Headers.Date ?? options.Clock.GetUtcNow());
        return pause > LongestRetryAfter ? LongestRetryAfter : pause;
    }

    private NodeUnavailableException BadStatus(string method, HttpStatusCode status, TimeSpan? retryAfter = null) =>
        new(
            Unavailable(method, $"HTTP status {(int)status} ({status}).").Message
                + (
                    status == HttpStatusCode.NotFound
                        ? " Check the URL's path: Pathfinder and Juno serve /rpc/v0_9."
                        : ""
                )
        )
        {
            Status = status,
            RetryAfter = retryAfter,
        };

    private RpcErrorException Refusal(string method, JsonField error)
    {
        var code = error["code"].Int32(min: int.MinValue);
        var words = Excerpt.Line(Url.Redact(error.Optional("message")?.Text() ?? "Error"), 300);
        var reason = error.Optional("data") is { } data ? RevertReason.Read(data) : null;
        if (reason is not null)
            reason = new(Url.Redact(reason.Message), Url.Redact(reason.Trace));

        var detail = reason is null ? "" : $": {reason.Message}";
        return new($"The node at {Url} refused {method}: {words} (code {code}){detail}", (RpcErrorCode)code, reason);
    }
}
