using Guardian.Grains.Notices;
using MassTransit;

namespace Guardian.Silo.Delivery;

/// <summary>A notice on the bus. Silos of two versions share the bus during an upgrade, so this form stays.</summary>
/// <param name="ChannelName">Null from 0.1.0, which gave only the number in the notice.</param>
[MessageUrn("guardian:notice:1")]
internal sealed record NoticeToSend(NoticeToSend.Body Notice, string? ChannelName = null)
{
    private static readonly string[] NumberedChannels = ["email", "webhook"];

    public static NoticeToSend Of(Notice notice) =>
        new(
            new(
                notice.Id,
                notice.Account,
                notice.Kind,
                Array.IndexOf(NumberedChannels, notice.Channel),
                notice.To,
                notice.Title,
                notice.Lines,
                notice.LinkToken,
                notice.At
            ),
            notice.Channel
        );

    public Notice ToNotice() =>
        new(
            Notice.Id,
            Notice.Account,
            Notice.Kind,
            ChannelName ?? NumberedChannels[Notice.Channel],
            Notice.To,
            Notice.Title,
            Notice.Lines,
            Notice.LinkToken,
            Notice.At
        );

    internal sealed record Body(
        string Id,
        Address Account,
        NoticeKind Kind,
        int Channel,
        string To,
        string Title,
        IReadOnlyList<string> Lines,
        string? LinkToken,
        DateTimeOffset At
    )
    {
        /// <summary>Keeps the address and the link's token out of logs.</summary>
        public override string ToString() => $"notice {Id}";
    }
}
