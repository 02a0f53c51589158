using System.Net.WebSockets;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Rpc;

/// <summary>A Starknet node's WebSocket, which tells of each new block and each reorg as it happens.</summary>
internal sealed class HeadSubscription(Uri url)
{
    private const int MaxMessageBytes = 64 << 10;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    /// <summary>
    /// The number of each new block, or of the first that a reorg undid. It replays nothing, so it only says when to
    /// read the chain. It ends only by throwing.
    /// </summary>
    /// <exception cref="NodeUnavailableException">The connection failed, went silent or was closed.</exception>
    public async IAsyncEnumerable<ulong> ListenAsync([EnumeratorCancellation] CancellationToken cancellation = default)
    {
        using var socket = new ClientWebSocket
        {
            Options = { KeepAliveInterval = Patience, KeepAliveTimeout = Patience },
        };
        var buffer = new byte[MaxMessageBytes];
        await GuardAsync(SubscribeAsync(socket, cancellation), cancellation).ConfigureAwait(false);
        while (true)
        {
            if (
                await GuardAsync(ReceiveAsync(socket, buffer, cancellation), cancellation).ConfigureAwait(false) is
                { } block
            )
            {
                yield return block;
            }
        }
    }

    /// <summary>Its scheme, host and port. The rest of the URL may hold an API key.</summary>
    public override string ToString() => $"{url.Scheme}://{url.Authority}";

    private async Task<ulong?> SubscribeAsync(ClientWebSocket socket, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Patience);
        await socket.ConnectAsync(url, patience.Token).ConfigureAwait(false);
        var request = """{"jsonrpc":"2.0","id":1,"method":"starknet_subscribeNewHeads","params":{}}"""u8.ToArray();
        await socket
            .SendAsync(request, WebSocketMessageType.Text, endOfMessage: true, patience.Token)
            .ConfigureAwait(false);
        return null;
    }

    /// <summary>Null for a message of another kind.</summary>
    private async Task<ulong?> ReceiveAsync(ClientWebSocket socket, byte[] buffer, CancellationToken cancellation)
    {
        var length = 0;
        for (var ended = false; !ended; )
        {
            if (length == buffer.Length)
                throw Unavailable("sent a message of over 64 KiB");
            var part = await socket.ReceiveAsync(buffer.AsMemory(length), cancellation).ConfigureAwait(false);
            if (part.MessageType == WebSocketMessageType.Close)
                throw Unavailable("closed");
            (length, ended) = (length + part.Count, part.EndOfMessage);
        }

        var message = JsonField.Parse(buffer.AsSpan(0, length));
        if (message.Optional("error") is not null)
            throw Unavailable("refused the subscription");
        var result = message.Optional("params")?.Optional("result");
        return (result?.Optional("block_number") ?? result?.Optional("starting_block_number"))?.UInt64();
    }

    private async Task<ulong?> GuardAsync(Task<ulong?> step, CancellationToken cancellation)
    {
        try
        {
            return await step.ConfigureAwait(false);
        }
        catch (Exception error)
            when (!cancellation.IsCancellationRequested
                && error is WebSocketException or OperationCanceledException or FormatException or JsonException
            )
        {
            throw Unavailable(error is WebSocketException ? "cannot be reached" : "gave no usable reply");
        }
    }

    private NodeUnavailableException Unavailable(string what) => new($"The WebSocket at {this} {what}.");
}
