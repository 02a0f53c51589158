using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Guardian.Grains.Notices;
using Guardian.Protocol;
using Guardian.Protocol.Accounts;
using StandardWebhooks;

namespace Guardian.Silo.Channels.Webhooks;

/// <summary>
/// Posts a notice as a Standard Webhook. It follows no redirect, and reads nothing of the reply but its status.
/// </summary>
internal sealed class WebhookChannel : INoticeChannel, IDisposable
{
    public const string ChannelName = "webhook";

    private const string PrivateAddress = "The webhook is on a private address, which this node does not allow.";

    private readonly WebhookSettings settings;
    private readonly TimeProvider clock;
    private readonly HttpClient http;

    public WebhookChannel(WebhookSettings settings, TimeProvider clock)
    {
        (this.settings, this.clock) = (settings, clock);
        http = new(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                UseProxy = false,
                PooledConnectionLifetime = TimeSpan.FromMinutes(2),
                ConnectCallback = ConnectAsync,
            }
        );
    }

    public static ChannelType Type { get; } =
        new("webhooks", typeof(WebhooksSection), new(ChannelName, contact => contact.Webhook));

    public string Name => ChannelName;

    public string? AddressIn(Contact contact) => contact.Webhook;

    public string? SettingsFault(string address) =>
        settings.AllowPrivateAddresses ? null
        : new Uri(address) is not { Scheme: "https" } url
            ? "A webhook must use https, unless private addresses are allowed."
        : url.IsLoopback || (IPAddress.TryParse(url.IdnHost, out var literal) && !PublicAddresses.Contains(literal))
            ? PrivateAddress
        : null;

    public async Task SendAsync(Notice notice, Uri? link, CancellationToken cancellation)
    {
        if (SettingsFault(notice.To) is { } fault)
            throw new HttpRequestException(fault);

        var url = new Uri(notice.To);

        var payload = JsonSerializer.Serialize(
            new Payload(notice.Kind, notice.At, new(notice.Account, notice.Title, notice.Lines, link)),
            ProtocolJson.Options
        );
        var (now, signer) = (clock.GetUtcNow(), new StandardWebhook(WebhookSecrets.For(url, settings.Secret)));
        using var request = new HttpRequestMessage(HttpMethod.Post, url)
        {
            Content = new StringContent(payload, Encoding.UTF8, "application/json"),
            Headers =
            {
                { "webhook-id", notice.Id },
                { "webhook-timestamp", now.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture) },
                { "webhook-signature", signer.Sign(notice.Id, now, payload) },
            },
        };
        using var reply = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        if (!reply.IsSuccessStatusCode)
            throw new HttpRequestException($"The webhook answered {(int)reply.StatusCode}.");
    }

    public void Dispose() => http.Dispose();

    /// <summary>
    /// Connects to the very addresses that were checked, so a name cannot resolve one way and then another.
    /// </summary>
    private async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancellation)
    {
        var addresses = await Dns.GetHostAddressesAsync(context.DnsEndPoint.Host, cancellation);
        if (!settings.AllowPrivateAddresses && !addresses.All(PublicAddresses.Contains))
            throw new HttpRequestException(PrivateAddress);

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(addresses, context.DnsEndPoint.Port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private sealed record Payload(NoticeKind Type, DateTimeOffset Timestamp, PayloadData Data);

    private sealed record PayloadData(Address Account, string Title, IReadOnlyList<string> Lines, Uri? Link);
}
