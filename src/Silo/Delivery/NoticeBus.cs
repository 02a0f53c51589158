using Guardian.Grains.Notices;
using Guardian.Silo.Channels;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Silo.Delivery;

/// <summary>MassTransit, with a queue for each channel so that a dead mail server delays no webhook.</summary>
internal sealed class NoticeBus(IBus bus, NodeSettings settings) : INoticeBus
{
    public async Task PublishAsync(Notice notice, CancellationToken cancellation)
    {
        // Sending to RabbitMQ's exchange leaves it to the consumer to declare the queue, as a quorum queue.
        var address = new Uri(
            $"{(settings.RabbitMq is null ? "queue" : "exchange")}:{Queue(settings, notice.Channel)}"
        );
        try
        {
            var endpoint = await bus.GetSendEndpoint(address).WaitAsync(cancellation);
            await endpoint.Send(NoticeToSend.Of(notice), cancellation);
        }
        catch (MassTransitException error)
        {
            throw new IOException($"The message bus failed: {error.Message}");
        }
    }

    /// <summary>Named after the node's key, so that nodes which share a broker keep their own messages.</summary>
    public static string Queue(NodeSettings settings, string channel) =>
        $"guardian-{settings.Identity.Key.ToString()[^12..]}-{channel}";
}

internal static class DeliveryServices
{
    private const int AtOnce = 16;

    public static IServiceCollection AddDelivery(this IServiceCollection services, NodeSettings settings)
    {
        foreach (var type in ChannelType.All)
            services.AddSingleton<INoticeChannel>(type.Unconfigured);
        foreach (var create in settings.Channels)
            services.AddSingleton(provider => create(provider.GetRequiredService<TimeProvider>()));

        return services
            .AddSingleton<NoticeChannels>()
            .AddSingleton<INoticeBus, NoticeBus>()
            // The outbox sends again whatever a stop cuts short, and the silo needs its time to leave the cluster.
            .Configure<MassTransitHostOptions>(host => host.StopTimeout = TimeSpan.FromSeconds(8))
            .AddMassTransit(bus =>
            {
                bus.DisableUsageTelemetry();
                bus.ConfigureHealthCheckOptions(check => check.Name = "bus");
                bus.AddConsumer<NoticeConsumer>();
                if (settings.RabbitMq is not { } rabbit)
                {
                    bus.UsingInMemory((context, memory) => Receive(context, memory, _ => { }));
                    return;
                }

                bus.UsingRabbitMq(
                    (context, broker) =>
                    {
                        broker.Host(rabbit.Url, host =>
                        {
                            host.Username(rabbit.User);
                            host.Password(rabbit.Password.Reveal());

                            // A silo that hangs keeps the messages that it has taken until two of these are missed.
                            host.Heartbeat(TimeSpan.FromSeconds(10));
                            if (rabbit.Url.Scheme == "amqps")
                            {
                                // MassTransit accepts a certificate with a broken chain unless told not to.
                                host.UseSsl(tls =>
                                    tls.CertificateValidationCallback = (_, _, chain, errors) =>
                                        ServerTrust.Accepts(chain, errors, rabbit.Authority)
                                );
                            }
                        });
                        Receive(context, broker, endpoint => endpoint.SetQuorumQueue());
                    }
                );
            });

        void Receive<T>(IBusRegistrationContext context, IBusFactoryConfigurator<T> transport, Action<T> configure)
            where T : IReceiveEndpointConfigurator
        {
            foreach (var channel in context.GetRequiredService<NoticeChannels>().All)
            {
                transport.ReceiveEndpoint(NoticeBus.Queue(settings, channel.Name), endpoint =>
                {
                    configure(endpoint);
                    (endpoint.ConfigureConsumeTopology, endpoint.PublishFaults) = (false, false);
                    (endpoint.PrefetchCount, endpoint.ConcurrentMessageLimit) = (AtOnce, AtOnce);

                    // The outbox sends it again; an error queue would only keep its link lying about.
                    endpoint.DiscardFaultedMessages();
                    endpoint.ConfigureConsumer<NoticeConsumer>(context);
                });
            }
        }
    }
}
