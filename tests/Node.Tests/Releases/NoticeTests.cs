using System.Collections.Concurrent;
using System.Net.Mime;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Grains.Notices;
using Guardian.Silo.Channels.Webhooks;
using MassTransit;
using MassTransit.Serialization;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Node.Tests.Releases;

/// <summary>Silos of two versions share the broker's queues, and wallets have built on the webhook.</summary>
public sealed class NoticeTests
{
    private const string FileName = "notice.json";

    private static readonly byte[] Secret = new byte[32];

    [Theory, OnEveryVersion]
    public async Task Bus_message_is_consumed_and_becomes_the_same_webhook(string version)
    {
        // After the enrolment it takes nothing, so the notice stays in the outbox, and the node sends it again.
        var status = 204;
        await using var receiver = await RecordingServer.StartAsync(_ => Task.FromResult(new Reply(status)));
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var trial = await Trial.StartAsync(chain.Client, settings =>
            settings with
            {
                Channels =
                [
                    clock => new WebhookChannel(
                        new(new("whsec_" + Convert.ToBase64String(Secret)), AllowPrivateAddresses: true),
                        clock
                    ),
                ],
            }
        );
        var (bus, observer) = (trial.Node.Services.GetRequiredService<IBus>(), new Observer());

        await using var wallet = trial.Connect();
        var user = await User.DeployAsync(chain.Client, trial.Guardians);
        await user.EnrolAsync(wallet.Client, new(Webhook: $"{receiver.Url}hook"));
        await wallet.Client.DeliveredAsync(user.Address);
        status = 503;
        using var observing = bus.ConnectReceiveObserver(observer);
        await user.RobAsync();
        var webhook = (
            await Eventually.Found("the webhook", () =>
                receiver.Exchanges.FirstOrDefault(exchange => exchange.Post.Body.Contains("was_this_you"))
            )
        ).Post;
        var (queue, contentType, envelope) = observer.Received.First();

        // A queue is named after the end of the node's key, which is new in each run.
        var name = queue.Segments[^1].Replace($"{trial.Guardians.Keys[0]}"[^12..], "KEY");

        // The bus carries a notice's kind as a number.
        var kinds = Enum.GetValues<NoticeKind>()
            .ToDictionary(kind => JsonNamingPolicy.SnakeCaseLower.ConvertName($"{kind}"), kind => (int)kind);
        var release = await Release.OpenAsync(version, own => own.WriteAsync(
                FileName,
                new
                {
                    queue = name,
                    content_type = contentType.MediaType,
                    envelope,
                    kinds,
                    webhook,
                }
            ));
        var recorded = release.Read(FileName);
        var (message, released) = (recorded["envelope"]!, recorded["webhook"].Deserialize<Post>()!);
        Assert.Equal(((string?)recorded["queue"], (string?)recorded["content_type"]), (name, contentType.MediaType));
        Compatibility.AssertKeepsValues(message["messageType"], envelope["messageType"]);
        Compatibility.AssertKeepsValues(recorded["kinds"], JsonSerializer.SerializeToNode(kinds));
        Compatibility.AssertKeepsMembers(message["message"], envelope["message"]);

        var notice = message["message"]!["notice"]!;
        var expected = released.Body.Replace((string)notice["account"]!, $"{user.Address}");
        (notice["id"], notice["account"], notice["to"]) = (
            webhook.Headers["webhook-id"],
            $"{user.Address}",
            $"{receiver.Url}released"
        );
        using var replacing = bus.ConnectSendObserver(
            new Replacer(new CopyBodySerializer(contentType, new StringMessageBody(message.ToJsonString())))
        );
        var delivered = await Eventually.Found("the released message's webhook", () =>
            receiver.Exchanges.FirstOrDefault(exchange => exchange.Post.Route == "released")?.Post
        );

        Compatibility.AssertKeepsValues(WithoutOrigin(expected), WithoutOrigin(delivered.Body));
        Assert.All([released, delivered], post =>
        {
            var signed = Encoding.UTF8.GetBytes(
                $"{post.Headers["webhook-id"]}.{post.Headers["webhook-timestamp"]}.{post.Body}"
            );
            var signature = HMACSHA256.HashData(HMACSHA256.HashData(Secret, "127.0.0.1"u8), signed);
            Assert.Equal("v1," + Convert.ToBase64String(signature), post.Headers["webhook-signature"]);
        });
    }

    private static JsonNode WithoutOrigin(string payload)
    {
        var json = JsonNode.Parse(payload)!;
        var link = new Uri((string)json["data"]!["link"]!);
        json["data"]!["link"] = link.PathAndQuery + link.Fragment;
        return json;
    }

    /// <summary>Puts the released message in place of the one that the node is about to send.</summary>
    private sealed class Replacer(IMessageSerializer released) : ISendObserver
    {
        public Task PreSend<T>(SendContext<T> context)
            where T : class
        {
            context.Serializer = released;
            return Task.CompletedTask;
        }

        public Task PostSend<T>(SendContext<T> context)
            where T : class => Task.CompletedTask;

        public Task SendFault<T>(SendContext<T> context, Exception exception)
            where T : class => Task.CompletedTask;
    }

    private sealed class Observer : IReceiveObserver
    {
        public ConcurrentQueue<(Uri Queue, ContentType ContentType, JsonNode Envelope)> Received { get; } = [];

        public Task PreReceive(ReceiveContext context)
        {
            var envelope = JsonNode.Parse(context.Body.GetString())!.AsObject();

            // These name the machine that sent it.
            envelope.Remove("host");
            envelope.Remove("sourceAddress");
            Received.Enqueue((context.InputAddress, context.ContentType, envelope));
            return Task.CompletedTask;
        }

        public Task PostReceive(ReceiveContext context) => Task.CompletedTask;

        public Task PostConsume<T>(ConsumeContext<T> context, TimeSpan duration, string consumerType)
            where T : class => Task.CompletedTask;

        public Task ConsumeFault<T>(
            ConsumeContext<T> context,
            TimeSpan duration,
            string consumerType,
            Exception exception
        )
            where T : class => Task.CompletedTask;

        public Task ReceiveFault(ReceiveContext context, Exception exception) => Task.CompletedTask;
    }
}
