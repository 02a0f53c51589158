using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Text.Json;
using Guardian.Grains.Notices;
using Guardian.Silo;
using Guardian.Silo.Channels;
using Guardian.Silo.Channels.Webhooks;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Guardian.Node.Tests.Delivery;

public sealed class WebhookTests
{
    private static readonly byte[] Key = RandomNumberGenerator.GetBytes(32);
    private static readonly Secret Secret = new("whsec_" + Convert.ToBase64String(Key));

    [Fact]
    public async Task Webhook_is_signed_and_sent_again_under_the_same_id_until_it_is_taken()
    {
        await using var receiver = await Receiver.StartAsync(count => count is 2 or 3 ? 503 : 204);
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var trial = await Trial.StartAsync(chain.Client, settings =>
            settings with
            {
                Channels = [clock => new WebhookChannel(new(Secret, AllowPrivateAddresses: true), clock)],
            }
        );
        await using var wallet = trial.Connect();
        var user = await User.DeployAsync(chain.Client, trial.Guardians);
        await user.EnrolAsync(wallet.Client, new(Webhook: receiver.Url));
        await wallet.Client.DeliveredAsync(user.Address);
        Assert.Equal("enrolled", JsonElement.Parse(Assert.Single(receiver.Posts).Body).GetProperty("type").GetString());

        await user.RobAsync();

        var failing = await wallet.Client.UntilAsync(user.Address, "a failure", status =>
            status.Undelivered is [{ Failures: > 0 }]
        );
        Assert.Equal("The webhook answered 503.", failing.Undelivered[0].LastFailure);
        await wallet.Client.UntilAsync(user.Address, "the delivery", status => status.Undelivered.Count == 0);
        Assert.Equal(Enumerable.Repeat(failing.Undelivered[0].Id, 3), receiver.Posts.Skip(1).Select(post => post.Id));

        var (id, time, signature, body) = receiver.Posts.Last();
        var hostsKey = HMACSHA256.HashData(Key, "127.0.0.1"u8);
        var signed = System.Text.Encoding.UTF8.GetBytes($"{id}.{time}.{body}");
        Assert.Equal("v1," + Convert.ToBase64String(HMACSHA256.HashData(hostsKey, signed)), signature);
        var payload = JsonElement.Parse(body);
        Assert.Equal("was_this_you", payload.GetProperty("type").GetString());
        Assert.StartsWith(
            $"{trial.Node.PublicUrl}account#{user.Address}.",
            payload.GetProperty("data").GetProperty("link").GetString()
        );
    }

    [Theory]
    [InlineData("https://127.0.0.1", "private address")]
    [InlineData("https://localhost", "private address")]
    [InlineData("http://127.0.0.1", "must use https")]
    public async Task Private_target_is_refused_unless_configured(string host, string reason)
    {
        await using var receiver = await Receiver.StartAsync(_ => 204);
        using var channel = new WebhookChannel(new(Secret), TimeProvider.System);

        var error = await Assert.ThrowsAsync<HttpRequestException>(() =>
            channel.SendAsync(NoticeTo($"{host}:{new Uri(receiver.Url).Port}/"), null, default)
        );

        Assert.Contains(reason, error.Message);
        Assert.Empty(receiver.Posts);
    }

    [Fact]
    public async Task Redirect_is_a_failure_and_is_not_followed()
    {
        await using var receiver = await Receiver.StartAsync(_ => 307);
        using var channel = new WebhookChannel(new(Secret, AllowPrivateAddresses: true), TimeProvider.System);

        await Assert.ThrowsAsync<HttpRequestException>(() => channel.SendAsync(NoticeTo(receiver.Url), null, default));

        Assert.Single(receiver.Posts);
    }

    // Nothing connects to these: they are only sorted.
    [Theory]
    [InlineData(
        false,
        "0.0.0.0",
        "10.1.2.3",
        "100.64.0.1",
        "127.0.0.2",
        "169.254.0.1",
        "172.31.255.255",
        "192.168.0.1",
        "224.0.0.1",
        "255.255.255.255"
    )]
    [InlineData(
        false,
        "::",
        "::1",
        "::ffff:10.0.0.1",
        "64:ff9b::a00:1",
        "2002:a00:1::",
        "fc00::1",
        "fe80::1",
        "ff02::1"
    )]
    [InlineData(true, "11.0.0.1", "172.32.0.1", "::ffff:11.0.0.1", "2a00::1")]
    public void Only_addresses_outside_the_special_ranges_are_public(bool isPublic, params string[] addresses) =>
        Assert.All(addresses, address => Assert.Equal(isPublic, PublicAddresses.Contains(IPAddress.Parse(address))));

    private static Notice NoticeTo(string url) =>
        new("msg_1", default, NoticeKind.WasThisYou, "webhook", url, "Title", [], null, DateTimeOffset.UtcNow);

    private sealed class Receiver(WebApplication app) : IAsyncDisposable
    {
        public ConcurrentQueue<(string Id, string Time, string Signature, string Body)> Posts { get; } = [];

        public string Url => app.Urls.Single() + "/hook";

        public static async Task<Receiver> StartAsync(Func<int, int> statusOfPost)
        {
            var builder = WebApplication.CreateEmptyBuilder(new());
            builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
            var app = builder.Build();
            var receiver = new Receiver(app);
            app.Run(
                async (HttpContext context) =>
                {
                    var headers = context.Request.Headers;
                    using var body = new StreamReader(context.Request.Body);
                    receiver.Posts.Enqueue(
                        (
                            headers["webhook-id"]!,
                            headers["webhook-timestamp"]!,
                            headers["webhook-signature"]!,
                            await body.ReadToEndAsync()
                        )
                    );
                    (context.Response.StatusCode, context.Response.Headers.Location) = (
                        statusOfPost(receiver.Posts.Count),
                        "/elsewhere"
                    );
                }
            );
            await app.StartAsync();
            return receiver;
        }

        public ValueTask DisposeAsync() => app.DisposeAsync();
    }
}
