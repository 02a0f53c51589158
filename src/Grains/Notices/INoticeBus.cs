namespace Guardian.Grains.Notices;

/// <summary>
/// Carries notices to their channels. It may lose one: the outbox sends it again until a channel reports.
/// </summary>
internal interface INoticeBus
{
    Task PublishAsync(Notice notice, CancellationToken cancellation);
}
