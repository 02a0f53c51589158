using Guardian.Grains;
using Guardian.Grains.Notices;
using Guardian.Silo.Channels;
using Guardian.Silo.Http;
using Guardian.Silo.Telemetry;
using MassTransit;
using Microsoft.Extensions.Logging;

namespace Guardian.Silo.Delivery;

/// <summary>
/// Delivers a notice, and tells its account's outbox how that went. A duplicate is dropped by its id.
/// </summary>
internal sealed partial class NoticeConsumer(
    IGrainFactory grains,
    NoticeChannels channels,
    Site site,
    NodeMetrics metrics,
    ILogger<NoticeConsumer> logger
) : IConsumer<NoticeToSend>
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(20);

    public async Task Consume(ConsumeContext<NoticeToSend> context)
    {
        var notice = context.Message.ToNotice();
        var account = grains.Account(notice.Account);
        if (!await account.LeaseNoticeAsync(notice.Id))
            return;

        var failure = await TrySendAsync(notice);
        metrics.Delivery(notice.Channel, succeeded: failure is null);
        if (failure is not null)
            LogFailed(notice.Id, notice.Account, notice.Channel, failure);
        await account.ReportDeliveryAsync(notice.Id, failure);
    }

    /// <summary>Why it failed; null when it was delivered. Losing the broker meanwhile does not stop it.</summary>
    private async Task<string?> TrySendAsync(Notice notice)
    {
        if (channels.Find(notice.Channel) is not { } channel)
            return UnconfiguredChannel.Failure;

        using var timeout = new CancellationTokenSource(Timeout);
        try
        {
            await channel.SendAsync(
                notice,
                notice.LinkToken is { } token ? site.Link(notice.Account, token) : null,
                timeout.Token
            );
            return null;
        }
        catch (Exception error)
        {
            logger.LogIfUnexpected(error, $"sending {notice} by {channel.Name}");

            return error is OperationCanceledException ? $"There was no reply in {Timeout.TotalSeconds} s."
                : error.Message.Length == 0 ? "The far side ended the exchange, and gave no reason."
                : string.Concat(error.Message.Take(200).Select(c => char.IsControl(c) ? ' ' : c));
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "Notice {Id} for account {Account} was not delivered by {Channel}, and will be tried again: {Cause}"
    )]
    private partial void LogFailed(string id, Address account, string channel, string cause);
}
