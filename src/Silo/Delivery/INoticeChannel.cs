using Guardian.Grains.Notices;

namespace Guardian.Silo.Delivery;

/// <summary>A way to reach users. It returns once the far side has taken the notice, and throws otherwise.</summary>
internal interface INoticeChannel
{
    Channel Channel { get; }

    /// <param name="link">The account's page; null for a notice that has none.</param>
    Task SendAsync(Notice notice, Uri? link, CancellationToken cancellation);
}
